/** The least and the most that a piece of code without loops takes, in the processor's cycles. */
import { BUS_CYCLES, estimateCycles, Routine } from '@cosyra/firmware';
import { constant, constantValue, ControlFlow, isAccess, operationsOf, sumOf } from '@cosyra/ir';
import type { Block, Func, Operation, ProcessorModel } from '@cosyra/ir';
import type { Parts } from './parts';

export interface Cost {
  best: number;
  worst: number;
  /** The most accesses of the bus. */
  accesses: number;
}

export const FREE: Cost = { best: 0, worst: 0, accesses: 0 };

export function inSeries(...costs: Cost[]): Cost {
  const sum = (field: keyof Cost): number => sumOf(costs, (cost) => cost[field]);
  return { best: sum('best'), worst: sum('worst'), accesses: sum('accesses') };
}

export function anyOf(costs: Cost[]): Cost {
  if (costs.length === 0) return FREE;
  return costs.reduce((one, other) => ({
    best: Math.min(one.best, other.best),
    worst: Math.max(one.worst, other.worst),
    accesses: Math.max(one.accesses, other.accesses),
  }));
}

export class Meter {
  private readonly known = new Map<Func, Cost>();
  /** Whether a jump costs anything depends on where its target comes to lie. */
  private readonly withoutJumps: ProcessorModel;

  /** `slowness` is the processor's period over the hardware's. */
  constructor(
    private readonly parts: Parts,
    private readonly model: ProcessorModel,
    readonly slowness: number,
  ) {
    this.withoutJumps = { ...model, instructions: { ...model.instructions, jump: 0 } };
  }

  /** Its local variables are taken to be in registers. */
  of(build: (routine: Routine) => unknown): Cost {
    const routine = new Routine('measured');
    build(routine);
    for (const block of routine.func.blocks) {
      block.operations = block.operations.flatMap((operation): Operation | [] => {
        if (!isAccess(operation) || this.parts.memories.has(operation.memory)) return operation;
        const { id, width } = operation;
        return width > 0 ? { id, width, opcode: 'zext', operands: [constant(width, 0)] } : [];
      });
    }
    return this.ofFunction({ ...routine.func, inline: 'always' });
  }

  ofFunction(func: Func): Cost {
    if (this.known.has(func)) return this.known.get(func)!;
    const own = this.ofBlocks(func, (callee) => this.ofFunction(callee));
    const rest = new Map<string, Cost>();
    for (const block of new ControlFlow(func).order.toReversed()) {
      const ways = block.terminator.targets.map((label) => rest.get(label) ?? FREE);
      rest.set(block.label, inSeries(own.get(block)!, anyOf(ways)));
    }
    return this.known.set(func, rest.get(func.blocks[0].label)!).get(func)!;
  }

  /** Of each block, with what `ofCallee` gives for its calls. */
  ofBlocks(func: Func, ofCallee: (callee: Func) => Cost): Map<Block, Cost> {
    const { functions, memories } = this.parts;
    const operations = operationsOf(func);
    const callees = operations.flatMap(
      (it) => (it.opcode === 'call' && functions.get(it.callee)) || [],
    );
    const program = {
      top: func.name,
      functions: [func, ...callees.map((callee) => ({ ...callee, blocks: [] }))],
      memories: operations.filter(isAccess).map(({ memory }) => memories.get(memory)!),
    };
    const cycles = estimateCycles(program, this.withoutJumps)[func.name];
    return new Map(
      func.blocks.map((block) => {
        const best = cycles[block.label];
        const worst = best + (block.terminator.kind === 'jump' ? this.model.instructions.jump : 0);
        const calls = block.operations.map((operation) => this.ofCall(operation, ofCallee));
        return [
          block,
          calls.reduce((sum, call) => inSeries(sum, call), { best, worst, accesses: 0 }),
        ];
      }),
    );
  }

  private ofCall(operation: Operation, ofCallee: (callee: Func) => Cost): Cost {
    if (operation.opcode !== 'call') return FREE;
    const callee = this.parts.functions.get(operation.callee);
    if (callee) return ofCallee(callee);
    if (operation.callee === 'cosyra_pause') {
      const cycles = Number(constantValue(operation.operands[0]));
      return { best: cycles, worst: cycles, accesses: 0 };
    }
    if (operation.callee !== 'cosyra_read' && operation.callee !== 'cosyra_write') return FREE;
    // An access begins at an edge of the hardware's clock.
    return {
      best: BUS_CYCLES / this.slowness,
      worst: (BUS_CYCLES + 1) / this.slowness,
      accesses: 1,
    };
  }
}
