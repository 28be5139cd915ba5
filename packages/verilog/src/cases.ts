/**
 * `case` statements. An event-driven simulator tries the labels one by one, so a long case is
 * printed in two levels, with the high bits of the selector first. Synthesis sees one level, since
 * it would build a multiplexer for each, and overlook a state machine.
 */
import { visitStatements, type Literal, type Module } from '@cosyra/ir';
import { block, indent, numberText } from './layout';

export interface PrintedArm {
  when: Literal[];
  /** A comment, or nothing. */
  trace: string;
  body: string[];
}

export interface CaseContext {
  selectorWidth: number;
  selector: string;
  /** The text of the selector's bits from this one upwards. */
  selectorFrom(low: number): string;
  label(literal: Literal): string;
}

const MOST_LABELS_IN_ONE_LEVEL = 32;
const FEWEST_BINARY_STATES = 32;

export function caseLines(context: CaseContext, arms: PrintedArm[], otherwise: string[]): string[] {
  const values = arms.flatMap(({ when }) => when.map((label) => BigInt(label.value)));
  const low = values.length > MOST_LABELS_IN_ONE_LEVEL ? bestSplit(values, context) : undefined;
  if (low === undefined) return oneLevel(context, arms, otherwise);

  const groups = new Map<bigint, Map<PrintedArm, Literal[]>>();
  for (const arm of arms) {
    for (const label of arm.when) {
      const high = BigInt(label.value) >> BigInt(low);
      const group = groups.get(high) ?? new Map<PrintedArm, Literal[]>();
      groups.set(high, group.set(arm, [...(group.get(arm) ?? []), label]));
    }
  }
  const end = [...indent(armLines('default', otherwise)), 'endcase'];
  const head = `case (${context.selector})`;
  const lines = [...groups]
    .sort(([left], [right]) => Number(left - right))
    .flatMap(([high, group], at) => {
      const label = `${numberText(high, context.selectorWidth - low)}:`;
      const opening =
        at === 0
          ? [
              ...inSimulation([`case (${context.selectorFrom(low)})`, ...indent([label])]),
              ...indent([head]),
            ]
          : inSimulation(indent([...end, `${label} ${head}`]));
      const inner = [...group].map(([arm, when]) => ({ ...arm, when }));
      return [...opening, ...indent(indent(linesOfArms(context, inner)))];
    });
  return [...lines, ...indent(end), ...inSimulation(end)];
}

/**
 * The registers that hold the state of a large controller. Yosys makes only a small one one-hot
 * by itself, though that spares every multiplexer its decoders.
 */
export function largeControllersOf({ clocked }: Module): Set<string> {
  const registers = new Set(
    clocked.flatMap((statement) =>
      statement.kind === 'case' &&
      statement.selector.kind === 'signal' &&
      statement.arms.length >= FEWEST_BINARY_STATES
        ? statement.selector.name
        : [],
    ),
  );
  visitStatements(clocked, (statement) => {
    if (statement.kind === 'assign' && statement.value.kind !== 'literal')
      registers.delete(statement.register);
  });
  return registers;
}

function inSimulation(lines: string[]): string[] {
  return ['`ifndef SYNTHESIS', ...lines, '`endif'];
}

/** The number of low bits that the outer level should ignore, for the fewest comparisons. */
function bestSplit(values: bigint[], { selectorWidth }: CaseContext): number | undefined {
  let best: number | undefined;
  let fewest = values.length / 2;
  for (let low = 1; low < selectorWidth; low++) {
    const groups = new Set(values.map((value) => value >> BigInt(low))).size;
    const comparisons = groups + values.length / groups;
    if (comparisons < fewest) [best, fewest] = [low, comparisons];
  }
  return best;
}

function oneLevel(context: CaseContext, arms: PrintedArm[], otherwise: string[]): string[] {
  const body = [...linesOfArms(context, arms), ...armLines('default', otherwise)];
  return [`case (${context.selector})`, ...indent(body), 'endcase'];
}

function linesOfArms(context: CaseContext, arms: PrintedArm[]): string[] {
  return arms.flatMap(({ when, trace, body }) => {
    if (when.length === 0) return [];
    const arm = armLines(when.map((label) => context.label(label)).join(', '), body);
    return trace === '' ? arm : [trace, ...arm];
  });
}

function armLines(labels: string, body: string[]): string[] {
  return body.length > 1 ? block(`${labels}:`, body) : [`${labels}: ${body[0] ?? ';'}`];
}
