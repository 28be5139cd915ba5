/** What the branches on the way to a block say about values there. */
import { COMPARISONS, constant, isConstant, isOneOf } from '@cosyra/ir';
import type { Block, Operand, ValueId } from '@cosyra/ir';
import type { Structure } from './structure';

export interface Relation {
  opcode: (typeof COMPARISONS)[number];
  left: Operand;
  right: Operand;
}

const OPPOSITES = { eq: 'ne', ne: 'eq', ult: 'ule', ule: 'ult', slt: 'sle', sle: 'slt' } as const;

/** Conditions that are nested more deeply are not taken apart. */
const DEEPEST = 4;

export class Conditions {
  private readonly entering: { label: string; relations: Relation[] }[] = [];
  private readonly byValue = new Map<ValueId, { label: string; relation: Relation }[]>();

  constructor(private readonly structure: Structure) {
    const { flow } = structure;
    for (const { label } of flow.order) {
      // A loop's header is entered from outside before any other edge can lead to it.
      const sources = flow
        .predecessorsOf(label)
        .filter((from) => !flow.dominates(label, from.label));
      if (sources.length === 1) this.record(label, this.onEdge(sources[0], label));
    }
  }

  /** What holds if a bit has the given value. */
  implied(bit: Operand, truth: boolean, depth = 0): Relation[] {
    const { values } = this.structure;
    const own: Relation = {
      opcode: 'eq',
      left: bit,
      right: { width: 1, value: truth ? '1' : '0' },
    };
    const definition = depth < DEEPEST ? values.definitionOf(bit) : undefined;
    if (!definition) return [own];
    const { opcode, operands } = definition;
    const [left, right] = operands;
    if (opcode === 'not') return [own, ...this.implied(left, !truth, depth + 1)];
    if (opcode === (truth ? 'and' : 'or'))
      return [
        own,
        ...this.implied(left, truth, depth + 1),
        ...this.implied(right, truth, depth + 1),
      ];
    if (isOneOf(COMPARISONS, opcode)) return [own, holdingIf(truth, { opcode, left, right })];
    if (definition.opcode !== 'slice' || definition.low !== values.widthOf(left) - 1) return [own];
    return [
      own,
      holdingIf(truth, { opcode: 'slt', left, right: constant(values.widthOf(left), 0) }),
    ];
  }

  onEdge({ terminator: { kind, operand, targets } }: Block, to: string): Relation[] {
    return kind === 'branch' && targets[0] !== targets[1]
      ? this.implied(operand!, targets[0] === to)
      : [];
  }

  at(label: string): Relation[] {
    return this.entering
      .filter((entry) => this.structure.flow.dominates(entry.label, label))
      .flatMap(({ relations }) => relations);
  }

  about(id: ValueId, label: string): Relation[] {
    const known = this.byValue.get(id);
    if (!known) return [];
    return known
      .filter((entry) => this.structure.flow.dominates(entry.label, label))
      .map(({ relation }) => relation);
  }

  private record(label: string, relations: Relation[]): void {
    this.entering.push({ label, relations });
    for (const relation of relations) {
      for (const side of [relation.left, relation.right]) {
        if (isConstant(side)) continue;
        if (!this.byValue.has(side)) this.byValue.set(side, []);
        this.byValue.get(side)!.push({ label, relation });
      }
    }
  }
}

function holdingIf(truth: boolean, relation: Relation): Relation {
  return truth
    ? relation
    : { opcode: OPPOSITES[relation.opcode], left: relation.right, right: relation.left };
}
