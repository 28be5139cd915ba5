/**
 * Starts iterations before it is known that the loop goes on, so that a slow test, as in a search
 * or a `while` loop, does not set the initiation interval.
 */
import { Builder, constant, ControlFlow, ValueTable } from '@cosyra/ir';
import type { Func, Loop } from '@cosyra/ir';
import type { Analysis } from '@cosyra/transform';
import { cyclesAt, loopGraph, rateOfGraph } from '../cost/rate';
import { type Survey } from '../cost/survey';
import { START } from '../schedule/graph';
import { hintOf } from '../schedule/hints';
import { keepIfBetter } from '../cost/trial';
import { shortestInterval } from '../schedule/interval';
import { graphOfLoop } from '../schedule/pipeline';
import { addCarried, allowOverrun } from './overrun';
import { exitOf, isPlain, plainLoopAt } from './plain';

const LONGEST_LEAD = 12;

interface Speculation {
  label: string;
  /** How many iterations start before a verdict is needed. */
  lead: number;
  trips: number;
  cycles: number;
}

/** Returns how many loops it changed. */
export function speculateExits(func: Func, survey: Survey): number {
  const analysis = survey.of(func);
  const plans = analysis.structure.loops
    .filter(isPlain)
    .flatMap((loop) => plan(loop, analysis, survey) ?? []);
  return keepIfBetter(func, plans, speculate, (trial) => {
    const values = new ValueTable(trial);
    return ({ label, lead, trips, cycles }) => {
      const block = plainLoopAt(trial, label);
      return (
        block !== undefined &&
        cyclesAt(rateOfGraph(graphOfLoop(block, values, survey.technology)), trips + lead) < cycles
      );
    };
  }).length;
}

function plan(
  loop: Loop,
  { structure: { values }, trips: counts }: Analysis,
  { program, technology }: Survey,
): Speculation | undefined {
  const { header } = loop;
  const asked = hintOf(program, loop)?.pipeline;
  const graph = loopGraph(header, values, technology, 0);
  const decision = graph.edges.find(({ to }) => to === START)!;
  const intervalAt = (lead: number): number => {
    decision.distance = 1 + lead;
    return shortestInterval(graph).interval;
  };
  const waiting = intervalAt(0);
  if (asked === 'off' || waiting <= (asked ?? 1)) return undefined;
  const goal = Math.max(asked ?? 1, intervalAt(LONGEST_LEAD));
  if (goal === waiting) return undefined;
  let lead = 1;
  while (intervalAt(lead) > goal) lead++;
  // A pragma asks for the interval, whatever the loop's length.
  const trips = asked === undefined ? counts.expected(loop) : 1e6;
  return {
    label: header.label,
    lead,
    trips,
    cycles: cyclesAt(rateOfGraph(graphOfLoop(header, values, technology)), trips),
  };
}

function speculate(func: Func, plans: Speculation[]): void {
  const flow = new ControlFlow(func);
  const builder = new Builder(new ValueTable(func));
  for (const { label, lead } of plans) {
    const block = flow.block(label);
    const entries = flow
      .predecessorsOf(label)
      .map((from) => from.label)
      .filter((from) => from !== label);
    let verdict = allowOverrun(func, block, entries, builder).counts;
    for (let delay = 1; delay < lead; delay++) {
      const later = addCarried(block, entries, builder, 'running', constant(1, 1));
      later.incoming[label] = verdict;
      verdict = later.id;
    }
    block.terminator = { ...block.terminator, operand: verdict, targets: [label, exitOf(block)] };
  }
}
