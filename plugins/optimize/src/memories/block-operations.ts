/** Expands `copy`, `move` and `fill` to reads and writes: in line if they are few, or else in a loop. */
import {
  Builder,
  bytesPerWord,
  constant,
  constantValue,
  isPointerAccess,
  jump,
  newBlock,
  POINTER_WIDTH,
  splitBlock,
} from '@cosyra/ir';
import type { Block, Operand, PointerAccess } from '@cosyra/ir';
import { pointersOf, type Reach } from './reach';

/** In line, a small structure keeps constant indices, and so can still become plain values. */
const MOST_IN_LINE = 16;

export function expandBlockOperations(reach: Reach): void {
  for (const block of [...reach.func.blocks]) {
    for (let position = block.operations.length - 1; position >= 0; position--) {
      const operation = block.operations[position];
      if (
        !isPointerAccess(operation) ||
        operation.opcode === 'read' ||
        operation.opcode === 'write'
      )
        continue;
      new Expansion(reach, operation).replace(block, position);
    }
  }
}

class Expansion {
  private readonly builder: Builder;
  /** The bytes that one step moves. */
  private readonly unit: number;

  constructor(
    private readonly reach: Reach,
    private readonly operation: PointerAccess,
  ) {
    this.builder = new Builder(reach.values);
    this.builder.location = operation.location;
    const memories = pointersOf(operation).flatMap((pointer) => reach.targetsOf(pointer));
    this.unit = Math.max(1, ...memories.map(bytesPerWord));
  }

  replace(block: Block, position: number): void {
    const steps = Number(constantValue(this.operation.operands[2]) ?? Infinity) / this.unit;
    if (steps > MOST_IN_LINE) return this.loop(block, position);
    const offsets = Array.from({ length: steps }, (_, step) =>
      constant(POINTER_WIDTH, step * this.unit),
    );
    // Reading everything first makes overlap harmless.
    const words = offsets.map((offset) => this.fetch(offset));
    offsets.forEach((offset, step) => this.put(offset, words[step]));
    block.operations.splice(position, 1, ...this.builder.operations);
  }

  private loop(block: Block, position: number): void {
    const { builder, operation } = this;
    const { func, values } = this.reach;
    const count = operation.operands[2];
    const rest = splitBlock(func, block, position + 1, values.freshLabel(block.label));
    const body = newBlock(values.freshLabel(operation.opcode), jump(rest.label));
    const repeatIf = (operand: Operand): Block['terminator'] => ({
      kind: 'branch',
      operand,
      targets: [body.label, rest.label],
      ...(operation.location && { location: operation.location }),
    });
    block.operations.pop();
    builder.operations = block.operations;
    block.terminator = repeatIf(builder.binary('ne', count, 0));
    builder.operations = body.operations;
    const done = values.freshId('bytes', POINTER_WIDTH);
    const next = builder.binary('add', done, this.unit);
    const offset = operation.opcode === 'move' ? this.safeOffset(done, next) : done;
    this.put(offset, this.fetch(offset));
    body.phis.push({
      id: done,
      width: POINTER_WIDTH,
      incoming: { [block.label]: constant(POINTER_WIDTH, 0), [body.label]: next },
    });
    body.terminator = repeatIf(builder.binary('ne', next, count));
    func.blocks.push(body);
  }

  /** A move to higher addresses starts at the far end, so that it overwrites nothing unread. */
  private safeOffset(done: Operand, next: Operand): Operand {
    const { builder } = this;
    const [to, from, count] = this.operation.operands;
    return builder.select(
      builder.binary('ult', from, to),
      builder.binary('sub', count, next),
      done,
    );
  }

  private fetch(offset: Operand): Operand {
    const { opcode, operands } = this.operation;
    if (opcode === 'fill')
      return this.builder.concat(new Array<Operand>(this.unit).fill(operands[1]));
    const pointer = this.advance(operands[1], offset);
    return this.builder.emit(
      { opcode: 'read', width: 8 * this.unit, operands: [pointer], alignment: this.unit },
      'word',
    );
  }

  private put(offset: Operand, word: Operand): void {
    const pointer = this.advance(this.operation.operands[0], offset);
    this.builder.emit({
      opcode: 'write',
      width: 0,
      operands: [pointer, word],
      alignment: this.unit,
    });
  }

  private advance(pointer: Operand, offset: Operand): Operand {
    const moved = this.builder.emit(
      { opcode: 'offset', width: POINTER_WIDTH, operands: [pointer, offset] },
      'pointer',
    );
    return this.reach.derive(moved, pointer);
  }
}
