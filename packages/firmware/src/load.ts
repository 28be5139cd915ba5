/** How much of a run each function and block takes, in operations, with what it calls. */
import { calleesFirst, isWiring, sumOf, type Block, type Func, type Program } from '@cosyra/ir';
import { runToEnd, type Profile } from './whole-program';

export class Load {
  readonly profile: Profile;
  readonly total: number;
  private readonly perCall = new Map<string, number>();

  constructor(program: Program) {
    this.profile = runToEnd(program).profile;
    for (const func of calleesFirst(program))
      this.perCall.set(func.name, this.ofBlocks(func, func.blocks) / (this.callsOf(func) || 1));
    this.total = Math.max(1, this.perCall.get(program.top)!);
  }

  /** 0 for a block that was made after the run. */
  runsOf({ name }: Func, { label }: Block): number {
    return this.profile[name][label] ?? 0;
  }

  callsOf(func: Func): number {
    return this.runsOf(func, func.blocks[0]);
  }

  /** Every call of a function is taken to cost the same. */
  ofBlocks(func: Func, blocks: Block[], withCallees = true): number {
    const once = ({ operations }: Block): number =>
      sumOf(operations, (operation) => {
        const called =
          withCallees && operation.opcode === 'call' && this.perCall.get(operation.callee);
        return Number(!isWiring(operation)) + (called || 0);
      });
    return sumOf(blocks, (block) => this.runsOf(func, block) * (1 + once(block)));
  }

  shareOf(func: Func, blocks = func.blocks): number {
    return this.ofBlocks(func, blocks) / this.total;
  }
}
