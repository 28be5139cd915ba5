/**
 * `case` statements. An event-driven simulator tries the labels one by one, so a long case is
 * printed in two levels, with the high bits of the selector first.
 */
import type { Literal } from '@cosyra/ir';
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
  const outerArms = [...groups]
    .sort(([left], [right]) => Number(left - right))
    .flatMap(([high, group]) => {
      const inner = [...group].map(([arm, when]) => ({ ...arm, when }));
      const [head, ...rest] = oneLevel(context, inner, otherwise);
      return [`${numberText(high, context.selectorWidth - low)}: ${head}`, ...rest];
    });
  return enclose(context.selectorFrom(low), outerArms, otherwise);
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
  const lines = arms.flatMap(({ when, trace, body }) => {
    if (when.length === 0) return [];
    const arm = armLines(when.map((label) => context.label(label)).join(', '), body);
    return trace === '' ? arm : [trace, ...arm];
  });
  return enclose(context.selector, lines, otherwise);
}

function enclose(selector: string, arms: string[], otherwise: string[]): string[] {
  return [`case (${selector})`, ...indent([...arms, ...armLines('default', otherwise)]), 'endcase'];
}

function armLines(labels: string, body: string[]): string[] {
  return body.length > 1 ? block(`${labels}:`, body) : [`${labels}: ${body[0] ?? ';'}`];
}
