/** Makes one iteration of two or four, where the memories, once banked, can feed them. */
import { InputError } from '@cosyra/core';
import { ControlFlow, findLoops, locationOf, storedMemories } from '@cosyra/ir';
import type { Block, Func, Loop, Program } from '@cosyra/ir';
import {
  Analysis,
  combineIterations,
  copyIterations,
  forwardMemory,
  recordAllDistances,
  tidy,
} from '@cosyra/transform';
import { areaOf } from '../cost/area';
import { Budget, type AreaOptions, type Offer } from '../cost/budget';
import { loopGraph } from '../cost/rate';
import { Survey } from '../cost/survey';
import { hintOf } from '../schedule/hints';
import { tryOut } from '../cost/trial';
import { balanceTrees } from '../lower/balance';
import { bankedCycles } from '../memories/choose-banks';
import { recurrenceInterval } from '../schedule/interval';
import type { Technology } from '../timing/technology';
import { isPlain, plainLoopAt } from './plain';
import { MOST_COPIED } from './unroll-fully';

const FACTORS = [2, 4];

/** A loop with less than this share of the program's cycles is not tried. */
const LEAST_SHARE = 0.01;
const LARGEST_BODY = 400;

interface Combination {
  label: string;
  factor: number;
  trips?: number;
}

/** Returns how many loops it unrolled. */
export function unrollPartly(
  program: Program,
  technology: Technology,
  options: AreaOptions,
): number {
  const demanded = program.functions.reduce(
    (count, func) => count + followPragmas(func, program, technology),
    0,
  );
  if (options.area === 0) return demanded;
  const survey = new Survey(program, technology);
  const cycles = survey.cycles();
  const offers = program.functions.flatMap((func) =>
    offersIn(func, survey, cycles).map((offer) => ({ ...offer, func })),
  );
  const chosen = new Budget(options, technology).choose(
    offers,
    cycles,
    ({ func, label }) => `${func.name}\n${label}`,
  );
  for (const func of program.functions)
    combine(
      func,
      chosen.filter((offer) => offer.func === func),
      program,
      technology,
    );
  return demanded + chosen.length;
}

/** Inner loops come first, so that no copy of one is taken for a loop of its own. */
function followPragmas(func: Func, program: Program, technology: Technology): number {
  const factorOf = (loop: Loop): number => Number(hintOf(program, loop)?.unroll) || 1;
  const loopsOf = (): Loop[] => findLoops(new ControlFlow(func));
  const labels = program.hints
    ? loopsOf()
        .filter((loop) => factorOf(loop) > 1)
        .map(({ header }) => header.label)
    : [];
  for (const label of labels.reverse()) {
    const { structure, trips } = new Analysis(func);
    const loop = structure.loops.find(({ header }) => header.label === label);
    if (!loop) continue;
    const factor = Math.min(factorOf(loop), Number(trips.lastOf(loop)) + 1);
    if (factor * loop.blocks.flatMap(({ operations }) => operations).length > MOST_COPIED)
      throw new InputError(
        `unrolling this loop ${factor} times would make over ${MOST_COPIED} operations`,
        locationOf(loop),
      );
    if (isPlain(loop))
      combine(func, [{ label, factor, trips: trips.exact(loop) }], program, technology);
    else copyIterations(func, loop, structure.values, factor, 'repeats');
    tidy(func);
  }
  return labels.length;
}

function combine(
  func: Func,
  combinations: Combination[],
  program: Program,
  technology: Technology,
): void {
  if (combinations.length === 0) return;
  const flow = new ControlFlow(func);
  for (const { label, factor, trips } of combinations) {
    const block = flow.block(label);
    combineIterations(
      { func, block, entries: flow.predecessorsOf(label).filter((from) => from !== block) },
      factor,
      trips,
    );
  }
  tidy(func);
  forwardMemory(func, technology.memories, storedMemories(program));
  balanceTrees(func, technology);
  tidy(func);
}

function offersIn(func: Func, survey: Survey, cycles: number): (Combination & Offer)[] {
  const { program, technology } = survey;
  const analysis = survey.of(func);
  const { trips } = analysis;
  const loops = analysis.structure.loops.filter(
    (loop) =>
      isPlain(loop) &&
      !hintOf(program, loop) &&
      loop.header.operations.length <= LARGEST_BODY &&
      survey.runsOf(func, loop.header.label) >= LEAST_SHARE * cycles,
  );
  const before = new Map(
    loops.map(({ header }) => [header, measure(header, analysis, technology)]),
  );
  return FACTORS.flatMap((factor) => {
    const long = loops.filter((loop) => trips.expected(loop) >= 2 * factor);
    const combinations = long.map((loop) => ({
      label: loop.header.label,
      factor,
      trips: trips.exact(loop),
    }));
    if (long.length === 0) return [];
    const trial = tryOut(func, (copy) => combine(copy, combinations, program, technology));
    const after = new Analysis(trial, survey.tables);
    return long.flatMap((loop, at) => {
      const block = plainLoopAt(trial, loop.header.label);
      if (!block) return [];
      const [old, now] = [before.get(loop.header)!, measure(block, after, technology)];
      const count = trips.expected(loop);
      // The wider body is taken to drain a cycle longer.
      const saving = count * old.interval - Math.ceil(count / factor) * now.interval - 1;
      return {
        ...combinations[at],
        gain: survey.entriesOf(func, loop) * saving,
        cost: now.area - old.area,
      };
    });
  });
}

function measure(
  block: Block,
  analysis: Analysis,
  technology: Technology,
): { interval: number; area: number } {
  recordAllDistances(analysis, technology.memories, [block]);
  const graph = loopGraph(block, analysis.structure.values, technology);
  const interval = recurrenceInterval(graph, {
    interval: bankedCycles(block, analysis, technology),
  }).interval;
  return { interval, area: areaOf(block.operations, analysis, technology) };
}
