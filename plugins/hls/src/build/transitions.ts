/** What the controller does at the end of a block: jumps, calls and returns. */
import { assign, literal, onlyIf, successorsOf } from '@cosyra/ir';
import type { Block, Call, Expression, Moment, Signal, Statement, ValueId } from '@cosyra/ir';
import type { Controller } from './controller';
import type { Datapath } from './datapath';

export class Transitions {
  private readonly blocks = new Map<Datapath, Map<string, Block>>();

  constructor(
    private readonly paths: ReadonlyMap<string, Datapath>,
    private readonly controller: Controller,
    /** A process has none, since it never returns. */
    private readonly outputs?: { done: Signal; result: Signal },
  ) {
    for (const path of paths.values())
      this.blocks.set(path, new Map(path.func.blocks.map((block) => [block.label, block])));
  }

  leave(path: Datapath, block: Block, moment: Moment): Statement[] {
    const last = block.operations.at(-1);
    if (last?.opcode === 'call') return this.call(path, last, moment);
    const { kind, operand, targets } = block.terminator;
    const value = operand === undefined ? undefined : path.read(operand, moment);
    switch (kind) {
      case 'jump':
        return this.follow(path, moment, targets[0]);
      case 'branch':
        return onlyIf(
          value,
          this.follow(path, moment, targets[0]),
          this.follow(path, moment, targets[1]),
        );
      case 'switch':
        return [this.dispatch(path, block, moment, value!)];
      default:
        return kind === 'exit' || path.isTop ? this.finish(value) : this.resume(path, value);
    }
  }

  /** Takes one edge: the target's phis get their values, all at once. */
  follow(path: Datapath, from: Moment, target: string): Statement[] {
    const { phis } = this.blocks.get(path)!.get(target)!;
    const copies = phis.flatMap(({ id, incoming }) =>
      set(path, id, () => path.read(incoming[from.label], from)),
    );
    return [...copies, ...this.controller.enter(path.func.name, target)];
  }

  private dispatch(path: Datapath, block: Block, moment: Moment, selector: Expression): Statement {
    const { targets, cases = [] } = block.terminator;
    const arms = successorsOf(block)
      .filter((target) => target !== targets.at(-1))
      .map((target) => ({
        when: cases
          .filter((_, at) => targets[at] === target)
          .map((value) => literal(selector.width, value)),
        body: this.follow(path, moment, target),
      }));
    return { kind: 'case', selector, arms, otherwise: this.follow(path, moment, targets.at(-1)!) };
  }

  private call(path: Datapath, call: Call, moment: Moment): Statement[] {
    const callee = this.paths.get(call.callee)!;
    const { name, parameters, blocks } = callee.func;
    const copies = parameters.flatMap(({ id }, at) =>
      set(callee, id, () => path.read(call.operands[at], moment)),
    );
    return [
      ...copies,
      ...this.controller.noteCall(call),
      ...this.controller.enter(name, blocks[0].label),
    ];
  }

  private resume(path: Datapath, result: Expression | undefined): Statement[] {
    return this.controller.returnFrom(path.func.name, ({ caller, call, next }) => [
      ...set(this.paths.get(caller.name)!, call.id, () => result!),
      ...this.controller.enter(caller.name, next),
    ]);
  }

  private finish(value: Expression | undefined): Statement[] {
    const { done, result } = this.outputs!;
    const { state, idle } = this.controller;
    return [
      ...(value ? [assign(result, value)] : []),
      assign(done, literal(1, 1)),
      assign(state, idle),
    ];
  }
}

/** Writes a value's register, unless it has none or the value is there already. */
function set(path: Datapath, id: ValueId, read: () => Expression): Statement[] {
  const register = path.registers.get(id)?.[0];
  if (!register) return [];
  const value = read();
  return value === register ? [] : [assign(register, value)];
}
