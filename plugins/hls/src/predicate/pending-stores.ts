/**
 * Holds back the stores of a region that is being merged. Loads on other paths then need not wait
 * for them, and stores on paths that exclude one another can share one port.
 */
import { sameOperand, type Access, type Builder } from '@cosyra/ir';

interface Pending {
  store: Access;
  label: string;
}

export class PendingStores {
  /** By memory. No pass through the region runs two of one list. */
  private readonly pending = new Map<string, Pending[]>();

  constructor(private readonly builder: Builder) {}

  /** `earlier` are the blocks that a pass can have run by this access, its own included. */
  add(access: Access, label: string, earlier: ReadonlySet<string>): void {
    const { memory } = access;
    if (this.pending.get(memory)?.some((waiting) => earlier.has(waiting.label)))
      this.release(memory);
    if (access.opcode === 'load' || access.guard === undefined)
      this.builder.operations.push(access);
    else this.pending.set(memory, [...(this.pending.get(memory) ?? []), { store: access, label }]);
  }

  releaseAll(): void {
    for (const memory of [...this.pending.keys()]) this.release(memory);
  }

  private release(memory: string): void {
    const { builder } = this;
    const stores = this.pending.get(memory)!.map(({ store }) => store);
    this.pending.delete(memory);
    // A choice between indices hides them from dependence analysis, which two stores do not repay.
    if (
      stores.length === 1 ||
      (stores.length === 2 && !sameOperand(stores[0].operands[0], stores[1].operands[0]))
    ) {
      builder.operations.push(...stores);
      return;
    }
    builder.location = stores[0].location;
    const operands = [0, 1].map((at) =>
      builder.choose(
        stores.map(({ guard, operands }) => ({ condition: guard!, value: operands[at] })),
      ),
    );
    const guard = builder.reduce(
      'or',
      stores.map((store) => store.guard!),
    );
    builder.emit({ opcode: 'store', width: 0, memory, operands, guard });
  }
}
