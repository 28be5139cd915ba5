/**
 * Frees a read with a rate from the loop that it counts, after Gupta, Coelho and De Micheli. The counts
 * are summed, and the loop runs at most m times between two reads.
 */
import { literal, namesIn, operate, resizeTerm, signal, stepsIn } from '@cosyra/ir';
import type { Location, MachineStep, ProcessMachine, StepOf, Term } from '@cosyra/ir';
import { rolesIn } from '../analysis/serializability';
import { ratedSteps } from '../analysis/wiring';
import type { Links } from './links';

export interface CycloStaticLoop {
  /** Of the read, and one that is noted in each iteration. */
  tag: string;
  iteration: string;
  /** The variable that is to hold m. */
  runs: string;
  /** The width of a count. */
  width: number;
  location?: Location;
}

/** m, for latencies that include all overhead. Below 1, the rate cannot be met. */
export function runsPerRead(period: number, reader: number, body: number): number {
  return Math.floor((period - reader) / body);
}

/** Gives the process's new body, if it reads a count and then only loops that often. */
export function makeCycloStatic(
  machine: ProcessMachine,
  links: Links,
): { body: MachineStep; loop: CycloStaticLoop } | undefined {
  const found = findCountedLoop(machine, links);
  if (!found) return undefined;
  const { before, work, count, tag, location } = found;
  const bits = Math.max(links.settings.counterBits, count.width);
  const [pending, sum, left, runs] = ['pending', 'sum', 'left', 'runs'].map((role, at) => {
    const width = at < 2 ? bits : 32;
    return signal(links.addVariable(`${count.name}_${role}`, width), width);
  });
  const set = ({ name, width }: typeof count, value: Term): MachineStep => ({
    ...{ kind: 'set', place: { name, low: 0, width } },
    ...{ value, location },
  });
  const choose = (selector: Term, ...steps: MachineStep[]): MachineStep => ({
    ...{ kind: 'choose', selector, values: [['1']], steps, location },
  });
  const remains = (counter: Term): Term => operate('ne', counter, literal(counter.width, 0));
  const less = (counter: Term): Term => operate('sub', counter, literal(counter.width, 1));
  const loop = {
    tag,
    iteration: `${tag} iteration`,
    runs: runs.name,
    width: count.width,
    location,
  };
  const iteration = sequence(
    choose(operate('and', remains(pending), remains(left)), sequence(), {
      kind: 'leave',
      name: 'loop',
    }),
    { kind: 'mark', tag: loop.iteration },
    ...work,
    set(pending, less(pending)),
    set(left, less(left)),
  );
  const alarm = set(signal(links.needAlarm(), 1), literal(1, 1));
  const pass = sequence(
    ...before,
    set(sum, operate('add', pending, resizeTerm(count, bits))),
    choose(operate('ult', sum, pending), alarm, set(pending, sum)),
    set(left, runs),
    { kind: 'scope', name: 'loop', body: { kind: 'loop', body: iteration, location } },
  );
  return { body: { kind: 'loop', body: pass, location: machine.location }, loop };
}

function findCountedLoop(machine: ProcessMachine, { wiring, driven }: Links) {
  const before = flatten((machine.body as StepOf<'loop'>).body);
  const isPadding = ({ action }: MachineStep): boolean =>
    action?.kind === 'idle' && !!action.isPadding;
  while (before.length > 0 && isPadding(before.at(-1)!)) before.pop();
  const last = before.pop();
  if (last?.kind !== 'scope' || last.transfer || last.body.kind !== 'loop') return undefined;
  const [test, ...body] = flatten(last.body.body);
  if (test?.kind !== 'choose' || test.steps[1].kind !== 'leave') return undefined;
  const count = counterOf(test.selector);
  if (!count || count.width !== wiring.variables.get(count.name)?.width) return undefined;
  const mentions = (step: MachineStep): boolean =>
    Object.values(rolesIn(step)).some((names) => names.has(count.name));
  const [reads, decrements] = [before, body].map((steps) => steps.filter(mentions));
  if (reads.length !== 1 || decrements.length !== 1 || !isDecrement(decrements[0], count))
    return undefined;
  const read = stepsIn(reads[0]).filter((step) => step.kind === 'set');
  const tag = ratedSteps(machine).get(read[0]);
  const isWhole = read.length === 1 && read[0].place.width === count.width;
  if (!tag || driven.has(tag) || !isWhole || namesIn(read[0].value).includes(count.name))
    return undefined;
  const work = body.filter((step) => step !== decrements[0]);
  const isBounded = (step: MachineStep): boolean =>
    'transfer' in step ||
    (step.kind !== 'loop' &&
      step.kind !== 'leave' &&
      ('steps' in step ? step.steps : 'body' in step ? [step.body] : []).every(isBounded));
  const reader = sequence(...before);
  const isFree =
    work.every(isBounded) &&
    stepsIn(reader).every(({ kind }) => kind !== 'loop' && kind !== 'leave') &&
    [...rolesIn(reader).defined].every((name) => !wiring.shown.has(name)) &&
    areIndependent(reader, sequence(...work), (name) => wiring.nets.has(name));
  return isFree ? { before, work, count, tag, location: test.location } : undefined;
}

function areIndependent(
  one: MachineStep,
  other: MachineStep,
  isPort: (name: string) => boolean,
): boolean {
  const [first, second] = [one, other].map(rolesIn);
  const all = ({ defined, used, tested }: typeof first): string[] => [
    ...defined,
    ...used,
    ...tested,
  ];
  const shared = new Set(all(second));
  return all(first).every(
    (name) =>
      !shared.has(name) || !(isPort(name) || first.defined.has(name) || second.defined.has(name)),
  );
}

function sequence(...steps: MachineStep[]): MachineStep {
  return { kind: 'sequence', steps };
}

function flatten(step: MachineStep): MachineStep[] {
  return step.kind === 'sequence' ? step.steps.flatMap(flatten) : [step];
}

function unextended(term: Term): Term {
  return term.kind === 'apply' && term.operator === 'zext' ? unextended(term.operands[0]) : term;
}

const isNumber = (term: Term, value: string): boolean =>
  term.kind === 'literal' && term.value === value;

/** The variable of a test `x != 0` or `x > 0`. */
function counterOf(test: Term): Extract<Term, { kind: 'signal' }> | undefined {
  if (test.kind !== 'apply' || !['ne', 'ult'].includes(test.operator)) return undefined;
  const [zero, other] = test.operator === 'ult' ? test.operands : test.operands.toReversed();
  const count = unextended(other);
  return isNumber(zero, '0') && count.kind === 'signal' ? count : undefined;
}

function isDecrement(step: MachineStep, { name, width }: { name: string; width: number }): boolean {
  if (step.kind !== 'set' || step.place.name !== name || step.place.width !== width) return false;
  const { value } = step;
  const isCut = value.kind === 'apply' && value.operator === 'slice' && !value.low;
  const difference = isCut ? value.operands[0] : value;
  if (difference.kind !== 'apply' || difference.operator !== 'sub') return false;
  const left = unextended(difference.operands[0]);
  return left.kind === 'signal' && left.name === name && isNumber(difference.operands[1], '1');
}
