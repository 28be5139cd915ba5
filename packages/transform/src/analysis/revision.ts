/**
 * Tells whether a function has changed, so that work on it need not be done again. Most passes
 * leave most functions alone, and comparing one takes a small part of the time of analysing it.
 */
import type { Block, Func, Operand, Operation } from '@cosyra/ir';

const OUTLINES = new WeakMap<Func, Outline>();

/**
 * The same number as at the last call, unless the function's values or control flow differ.
 * Locations, marks, distances, callees, alignments and the formats of prints do not count.
 */
export function revisionOf(func: Func): number {
  if (!OUTLINES.has(func)) OUTLINES.set(func, new Outline());
  return OUTLINES.get(func)!.renew(func);
}

/** A function as a flat list, which is compared and overwritten in one sweep. */
class Outline {
  private readonly entries: unknown[] = [];
  private revision = 0;
  private at = 0;

  renew({ parameters, blocks }: Func): number {
    this.at = 0;
    this.note(parameters.length);
    for (const { id, width } of parameters) {
      this.note(id);
      this.note(width);
    }
    this.note(blocks.length);
    for (const block of blocks) this.noteBlock(block);
    return this.revision;
  }

  private noteBlock({ label, tick, phis, operations, terminator }: Block): void {
    this.note(label);
    this.note(tick);
    this.note(phis.length);
    for (const { id, width, incoming } of phis) {
      this.note(id);
      this.note(width);
      const labels = Object.keys(incoming);
      this.noteList(labels);
      for (const from of labels) this.noteOperand(incoming[from]);
    }
    this.note(operations.length);
    for (const operation of operations) this.noteOperation(operation);
    this.note(terminator.kind);
    this.noteOperand(terminator.operand);
    this.noteList(terminator.targets);
    this.noteList(terminator.cases ?? []);
  }

  private noteOperation(operation: Operation & { memory?: string; low?: number }): void {
    this.note(operation.id);
    this.note(operation.opcode);
    this.note(operation.width);
    this.note(operation.memory);
    this.note(operation.low);
    this.noteList(operation.operands);
    this.noteOperand(operation.guard);
  }

  private noteList(items: Operand[]): void {
    this.note(items.length);
    for (const item of items) this.noteOperand(item);
  }

  private noteOperand(operand: Operand | undefined): void {
    if (typeof operand !== 'object') return this.note(operand);
    this.note(operand.width);
    this.note(operand.value);
  }

  private note(entry: unknown): void {
    const at = this.at++;
    if (at < this.entries.length && this.entries[at] === entry) return;
    this.entries[at] = entry;
    this.revision++;
  }
}
