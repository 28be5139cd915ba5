/** Where the cycles go: the schedules, multiplied by how often the interpreter ran each block. */
import { calleesFirst, stateCount } from '@cosyra/ir';
import type { Block, BlockSchedule, Func, LoopSummary, Program, Synthesis } from '@cosyra/ir';
import type { Verification } from '@cosyra/ir';
import { sumOf } from '../wording';
import { countEdges, type EdgeCount } from './edge-counts';

export interface BlockProfile {
  func: Func;
  block: Block;
  schedule: BlockSchedule;
  runs: number;
  entries: EdgeCount[];
  cycles: number;
  /** Spent in the function that it calls, with every call of that function taken to cost the same. */
  calleeCycles: number;
}

export interface LoopProfile extends LoopSummary {
  /** The header's. */
  schedule: BlockSchedule;
  iterations: number;
  /** How often the loop was entered; at most this often, unless it is exact. */
  entries: number;
  isExact: boolean;
  /** With inner loops and calls. */
  cycles: number;
}

export interface CycleProfile {
  blocks: BlockProfile[];
  loops: LoopProfile[];
  /** 0 if the program has not been run. */
  cycles: number;
}

export function profileCycles(
  program: Program,
  synthesis: Synthesis,
  counts: Verification['profile'] = {},
): CycleProfile {
  const byFunction = new Map<string, Map<string, BlockProfile>>();
  const cyclesPerCall = new Map<string, number>();
  for (const func of calleesFirst(program)) {
    const runs = new Map(Object.hasOwn(counts, func.name) ? Object.entries(counts[func.name]) : []);
    const blocks = profileBlocks(func, synthesis.schedules[func.name], runs, cyclesPerCall);
    byFunction.set(func.name, new Map(blocks.map((each) => [each.block.label, each])));
    cyclesPerCall.set(func.name, sumOf(blocks, inclusiveCycles) / (blocks[0].runs || 1));
  }
  const blocks = [...byFunction.values()].reverse().flatMap((each) => [...each.values()]);
  const loops = synthesis.loops
    .filter(({ func }) => byFunction.has(func))
    .map((loop) => profileLoop(loop, byFunction.get(loop.func)!));
  return { blocks, loops, cycles: sumOf(blocks, ({ cycles }) => cycles) };
}

function profileBlocks(
  func: Func,
  schedules: Record<string, BlockSchedule>,
  counts: Map<string, number>,
  cyclesPerCall: Map<string, number>,
): BlockProfile[] {
  const runsOf = (label: string) => counts.get(label) ?? 0;
  const edgesInto = countEdges(func, runsOf);
  return func.blocks.map((block) => {
    const { label, operations } = block;
    const [schedule, runs, entries] = [schedules[label], runsOf(label), edgesInto.get(label)!];
    // A pipeline takes its interval for each iteration, and the rest of its length to drain.
    const drains = Math.min(
      runs,
      sumOf(entries, ({ from, count }) => (from === label ? 0 : count)),
    );
    const interval = stateCount(schedule);
    const cycles = runs * interval + drains * (schedule.length - interval);
    const calleeCycles = sumOf(operations, (operation) =>
      operation.opcode === 'call' ? runs * cyclesPerCall.get(operation.callee)! : 0,
    );
    return { func, block, schedule, runs, entries, cycles, calleeCycles };
  });
}

function profileLoop(loop: LoopSummary, blocks: Map<string, BlockProfile>): LoopProfile {
  const { schedule, runs, entries } = blocks.get(loop.header)!;
  const labels = new Set([loop.header, ...loop.blocks]);
  const outside = entries.filter(({ from }) => !labels.has(from));
  return {
    ...loop,
    schedule,
    iterations: runs,
    entries: Math.min(
      runs,
      sumOf(outside, ({ count }) => count),
    ),
    isExact: outside.every(({ isExact }) => isExact),
    cycles: sumOf(labels, (label) => inclusiveCycles(blocks.get(label)!)),
  };
}

function inclusiveCycles({ cycles, calleeCycles }: BlockProfile): number {
  return cycles + calleeCycles;
}
