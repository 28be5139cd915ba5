/**
 * Bit-width narrowing: an operation or a phi keeps the low bits that its range needs, or those that
 * anything reads, whichever are fewer. An extension gives its users the old width.
 */
import { Builder, COMPARISONS, isComputation, isOneOf, isWiring } from '@cosyra/ir';
import type { Block, Computation, Operand, Operation, Operator, Phi, ValueId } from '@cosyra/ir';
import { fitOf, neededBits, rewriteComputations, trimmed, union } from '@cosyra/transform';
import type { Analysis, Fit, Range } from '@cosyra/transform';
import { demandedBits } from './demand';

/** The low bits of their results come from the low bits of their operands. */
const FROM_BELOW = ['add', 'sub', 'mul', 'and', 'or', 'xor', 'not', 'select', 'shl'] as const;

/** Returns how many bits it removed. */
export function narrowWidths(analysis: Analysis): number {
  return new Narrower(analysis).run();
}

class Narrower {
  private readonly builder: Builder;
  private readonly demands: Map<ValueId, number>;
  private removed = 0;

  constructor(private readonly analysis: Analysis) {
    this.builder = new Builder(analysis.structure.values);
    this.demands = demandedBits(analysis.structure);
  }

  run(): number {
    const { structure, ranges } = this.analysis;
    const { func } = structure;
    // All is looked up first, since a range is worked out from the operations as they were.
    const inputs = new Map<Operation, Range[]>();
    for (const { label, operations } of func.blocks) {
      for (const operation of operations.filter((each) => isComputation(each) && !isWiring(each)))
        inputs.set(
          operation,
          operation.operands.map((operand) => ranges.at(operand, label)),
        );
    }
    const fits = new Map(
      func.blocks.flatMap(({ phis }) => phis).map((phi) => [phi, this.fitOfPhi(phi)]),
    );
    rewriteComputations(func, this.builder, (operation) =>
      inputs.has(operation) ? this.narrow(operation, inputs.get(operation)!) : undefined,
    );
    this.builder.location = undefined;
    for (const block of func.blocks) this.narrowPhis(block, fits);
    return this.removed;
  }

  private fit(id: ValueId, range: Range): Fit {
    const [fit, demand] = [fitOf(range), this.demands.get(id) ?? 1];
    return demand < fit.bits ? { bits: demand, extension: 'zext' } : fit;
  }

  /** A counter is as wide as its sum with the step, so that it stays a plain counter. */
  private fitOfPhi(phi: Phi): Fit {
    const { ranges, evolutions } = this.analysis;
    const sums = evolutions.stepOf(phi) === undefined ? [] : Object.values(phi.incoming);
    return this.fit(
      phi.id,
      sums.reduce((range: Range, input) => union(range, ranges.of(input))!, ranges.of(phi.id)),
    );
  }

  private narrow(operation: Computation, inputs: Range[]): Operand | undefined {
    const { builder } = this;
    const { id, opcode, width, operands } = operation;
    if (isOneOf(COMPARISONS, opcode)) return this.narrowComparison(operation, inputs);
    if (opcode === 'lshr' || opcode === 'ashr') return this.narrowShift(operation, inputs[0]);
    if (!isOneOf(FROM_BELOW, opcode)) return undefined;
    const { bits, extension } = this.fit(id, this.analysis.ranges.of(id));
    if (bits === width && opcode !== 'mul') return undefined;
    this.removed += width - bits;
    const narrow = operands.map((operand, at) => {
      if ((opcode === 'select' && at === 0) || (opcode === 'shl' && at === 1)) return operand;
      const low = builder.slice(operand, 0, bits);
      return opcode === 'mul' ? trimmed(builder, low, inputs[at]) : low;
    });
    return builder.resize(builder.compute(opcode, bits, narrow), width, extension);
  }

  private narrowComparison(
    { opcode, operands }: Computation,
    inputs: Range[],
  ): Operand | undefined {
    const [unsigned, signed] = [false, true].map((sign) =>
      Math.max(...inputs.map((range) => neededBits(range, sign))),
    );
    const bits = Math.min(unsigned, signed);
    if (bits >= inputs[0].width) return undefined;
    this.removed += inputs[0].width - bits;
    const [left, right] = operands.map((operand) => this.builder.slice(operand, 0, bits));
    return this.builder.binary(
      (unsigned <= signed ? opcode.replace(/^s/, 'u') : opcode) as Operator,
      left,
      right,
    );
  }

  private narrowShift(
    { opcode, width, operands: [value, amount] }: Computation,
    range: Range,
  ): Operand | undefined {
    const { builder } = this;
    const bits = neededBits(range, opcode === 'ashr');
    if (bits >= width) return undefined;
    this.removed += width - bits;
    const shifted = builder.compute(opcode, bits, [builder.slice(value, 0, bits), amount]);
    return builder.resize(shifted, width, opcode === 'ashr' ? 'sext' : 'zext');
  }

  /** The extension takes over the phi's id, and with it all uses. */
  private narrowPhis(block: Block, fits: Map<Phi, Fit>): void {
    const { builder } = this;
    for (const phi of block.phis) {
      const [{ id, width }, { bits, extension }] = [phi, fits.get(phi)!];
      if (bits === width) continue;
      this.removed += width - bits;
      Object.assign(phi, { id: builder.values.freshId(id, bits), width: bits });
      block.operations.unshift({ id, opcode: extension, width, operands: [phi.id] });
      builder.name = id;
      for (const [label, input] of Object.entries(phi.incoming)) {
        builder.operations = this.analysis.structure.flow.block(label).operations;
        phi.incoming[label] = builder.slice(input, 0, bits);
      }
    }
  }
}
