/** Rewrites one process so that it does the same in every situation that can arise, and anything in the others. */
import { constant, isAccess, isConstant, isWiring, mapUses, retarget } from '@cosyra/ir';
import type { Block, Func, Operand, Operation, ValueId } from '@cosyra/ir';
import { FALSE, type Bdd } from '@cosyra/solvers';
import { valueOfBits } from '../symbolic/blast';
import type { Abstraction, Effect } from './abstraction';

export class ProcessSimplifier {
  constructor(
    private readonly abstraction: Abstraction,
    private readonly cares: Map<Block, Bdd>,
    private readonly isRegister: (memory: string) => boolean,
  ) {}

  run(func: Func): void {
    const states = new Set(func.blocks.slice(1).filter((block) => this.cares.get(block) !== FALSE));
    for (let count = Infinity; states.size < count;) {
      count = states.size;
      for (const block of states) this.merge(block, states, func);
    }
    for (const block of states) this.specialise(block);
  }

  /** Hands a state's work to another that would do just the same in its place. */
  private merge(block: Block, states: Set<Block>, func: Func): void {
    const care = this.cares.get(block)!;
    const isPlain = ({ operations }: Block): boolean =>
      operations.every((operation) => !isAccess(operation) || this.isRegister(operation.memory));
    if (!isPlain(block)) return;
    const own = this.abstraction.effectOf(block, care);
    const changed = [...own.stored.keys()].filter((name) => this.changes(own, name, care));
    const mayServe = ({ label, tick, terminator: { targets }, operations }: Block): boolean =>
      tick === block.tick &&
      [...own.exits.keys()].every(
        (exit) => targets.includes(exit) || [label, block.label].includes(exit),
      ) &&
      changed.every((name) =>
        operations.some((operation) => operation.opcode === 'store' && operation.memory === name),
      );
    const heir = [...states].find(
      (other) =>
        other !== block &&
        mayServe(other) &&
        isPlain(other) &&
        this.agree(own, this.abstraction.effectOf(other, care), care, [block.label, other.label]),
    );
    if (!heir) return;
    states.delete(block);
    for (const each of func.blocks) retarget(each, block.label, heir.label);
    this.cares.set(heir, this.abstraction.manager.or(this.cares.get(heir)!, care));
  }

  /** `pair` are two labels that count as one. */
  private agree(first: Effect, second: Effect, care: Bdd, pair: string[]): boolean {
    const nextOf = ({ stored }: Effect, name: string): string =>
      `${stored.get(name) ?? this.abstraction.heldIn(name, care)}`;
    const others = [...first.exits.keys(), ...second.exits.keys()].filter(
      (label) => !pair.includes(label),
    );
    return (
      others.every((label) => first.exits.get(label) === second.exits.get(label)) &&
      [...first.stored.keys(), ...second.stored.keys()].every(
        (name) => nextOf(first, name) === nextOf(second, name),
      )
    );
  }

  private changes({ stored }: Effect, name: string, care: Bdd): boolean {
    return `${stored.get(name)}` !== `${this.abstraction.heldIn(name, care)}`;
  }

  private specialise(block: Block): void {
    const care = this.cares.get(block)!;
    const effect = this.abstraction.effectOf(block, care);
    const replacements = new Map<ValueId, Operand>();
    const replace = (operand: Operand): Operand =>
      isConstant(operand) ? operand : (replacements.get(operand) ?? operand);
    for (const operation of block.operations) {
      const simpler = simplerThan(operation, effect);
      if (simpler !== undefined) replacements.set(operation.id, replace(simpler));
    }
    mapUses(block, replace);
    const storesOf = (name: string): Operation[] =>
      block.operations.filter(
        (operation) => operation.opcode === 'store' && operation.memory === name,
      );
    const idle = new Set(
      [...effect.stored.keys()]
        .filter((name) => storesOf(name).length === 1 && !this.changes(effect, name, care))
        .flatMap(storesOf),
    );
    block.operations = block.operations.filter((operation) => !idle.has(operation));
    const [taken] = effect.exits.keys();
    for (const label of new Set(block.terminator.targets))
      if (!effect.exits.has(label)) retarget(block, label, taken);
  }
}

/** A constant, or one of its own operands. */
function simplerThan(operation: Operation, { values }: Effect): Operand | undefined {
  const bits = values.get(operation.id);
  if (!bits?.length) return undefined;
  const value = valueOfBits(bits);
  if (value !== undefined) return constant(operation.width, value);
  return isWiring(operation)
    ? undefined
    : operation.operands.find(
        (operand) => !isConstant(operand) && `${values.get(operand)}` === `${bits}`,
      );
}
