/** A snapshot of a program: each function's analysis, and a guess at how often each block runs. */
import { calleesFirst } from '@cosyra/ir';
import type { Func, Loop, Memory, Program } from '@cosyra/ir';
import { Analysis, constantTables, hasCall } from '@cosyra/transform';
import { Estimator } from '../predicate/estimate';
import type { Technology } from '../timing/technology';

export class Survey {
  readonly tables: ReadonlyMap<string, Memory>;
  private readonly analyses = new Map<Func, Analysis>();
  private calls?: Map<string, number>;

  constructor(
    readonly program: Program,
    readonly technology: Technology,
  ) {
    this.tables = constantTables(program);
  }

  of(func: Func): Analysis {
    if (!this.analyses.has(func)) this.analyses.set(func, new Analysis(func, this.tables));
    return this.analyses.get(func)!;
  }

  /** In one call of the top function. A block that an iteration may skip counts half. */
  runsOf(func: Func, label: string): number {
    const { structure, trips } = this.of(func);
    const loop = structure.loopOf(label);
    if (!loop) return this.callsOf(func);
    return (
      this.entriesOf(func, loop) *
      trips.expected(loop) *
      (structure.runsEveryTime(label, loop) ? 1 : 0.5)
    );
  }

  entriesOf(func: Func, loop: Loop): number {
    const { structure } = this.of(func);
    const parent = structure.parentOf(loop);
    if (!parent) return this.callsOf(func);
    return (
      this.runsOf(func, parent.header.label) *
      (structure.runsEveryTime(loop.header.label, parent) ? 1 : 0.5)
    );
  }

  /** Takes each inner loop to start an iteration in every cycle. */
  cycles(): number {
    return this.program.functions.reduce((sum, func) => {
      const { structure } = this.of(func);
      const estimator = new Estimator(this.technology, structure.values);
      return func.blocks.reduce((cycles, block) => {
        const loop = structure.loopOf(block.label);
        const isPipelined = loop?.isInnermost && !hasCall(loop.blocks);
        const each = isPipelined ? Number(block === loop.header) : estimator.cyclesOf([block]);
        return cycles + each * this.runsOf(func, block.label);
      }, sum);
    }, 0);
  }

  private callsOf({ name }: Func): number {
    if (!this.calls) {
      const calls = (this.calls = new Map([[this.program.top, 1]]));
      for (const func of calleesFirst(this.program).reverse()) {
        for (const { label, operations } of func.blocks) {
          for (const call of operations.filter((each) => each.opcode === 'call'))
            calls.set(call.callee, (calls.get(call.callee) ?? 0) + this.runsOf(func, label));
        }
      }
    }
    return this.calls.get(name) ?? 0;
  }
}
