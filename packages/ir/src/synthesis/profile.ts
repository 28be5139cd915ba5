/** Where the cycles go: the schedules, multiplied by how often the interpreter ran each block. */
import { calleesFirst } from '../functions/calls';
import { countEdges } from '../functions/edge-counts';
import type { Block, Func, Program } from '../functions/model';
import { sumOf } from '../sum';
import type { Verification } from '../verification';
import { stateCount, type BlockSchedule, type LoopSummary, type Synthesis } from './model';

export interface BlockProfile {
  func: Func;
  block: Block;
  schedule: BlockSchedule;
  runs: number;
  cycles: number;
  /** Spent in the function that it calls, with every call of that function taken to cost the same. */
  calleeCycles: number;
}

export interface LoopProfile extends LoopSummary {
  parent?: LoopProfile;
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
  top: string;
  blocks: BlockProfile[];
  /** Outer ones first. */
  loops: LoopProfile[];
  /** 0 if the program has not been run. */
  cycles: number;
}

export function profileCycles(
  program: Program,
  synthesis: Synthesis,
  counts: Verification['profile'] = {},
): CycleProfile {
  const cyclesPerCall = new Map<string, number>();
  const parts = calleesFirst(program).map((func) => {
    const runs = new Map(Object.hasOwn(counts, func.name) ? Object.entries(counts[func.name]) : []);
    const runsOf = (label: string) => runs.get(label) ?? 0;
    const loops = countTrips(func, synthesis, runsOf);
    const entries = new Map(loops.map((loop) => [loop.header, loop.entries]));
    const blocks = func.blocks.map((block): BlockProfile => {
      const [schedule, runs] = [synthesis.schedules[func.name][block.label], runsOf(block.label)];
      const cycles = cyclesOf(schedule, runs, entries.get(block.label) ?? 0);
      const calleeCycles = sumOf(block.operations, (operation) =>
        operation.opcode === 'call' ? runs * cyclesPerCall.get(operation.callee)! : 0,
      );
      return { func, block, schedule, runs, cycles, calleeCycles };
    });

    const inclusive = new Map(
      blocks.map((each) => [each.block.label, each.cycles + each.calleeCycles]),
    );
    for (const loop of loops) loop.cycles = sumOf(loop.blocks, (label) => inclusive.get(label)!);
    cyclesPerCall.set(func.name, sumOf(inclusive.values(), Number) / (blocks[0].runs || 1));
    return { blocks, loops };
  });
  const blocks = parts.reverse().flatMap((part) => part.blocks);
  const loops = parts.flatMap((part) => part.loops);
  // Each call of the top function takes one more cycle, in which it is started.
  const total = blocks[0].runs + sumOf(blocks, ({ cycles }) => cycles);
  return { top: program.top, blocks, loops, cycles: total };
}

/** A pipeline takes its interval for each iteration, and the rest of its length to drain. */
function cyclesOf(schedule: BlockSchedule, runs: number, entries: number): number {
  const interval = stateCount(schedule);
  return runs * interval + entries * (schedule.length - interval);
}

/** The function's loops, with all but their cycles. */
function countTrips(
  func: Func,
  synthesis: Synthesis,
  runsOf: (label: string) => number,
): LoopProfile[] {
  const edgesInto = countEdges(func, runsOf);
  const enclosing = new Map<string, LoopProfile>();
  return synthesis.loops
    .filter((loop) => loop.func === func.name)
    .map((summary) => {
      const { header } = summary;
      const [parent, iterations] = [enclosing.get(header), runsOf(header)];
      const labels = new Set(summary.blocks);
      const outside = edgesInto.get(header)!.filter(({ from }) => !labels.has(from));
      let entries = sumOf(outside, ({ count }) => count);
      let isExact = outside.every((edge) => edge.isExact);
      if (!isExact) {
        // A loop is entered at most once in each pass through what surrounds it.
        const passes = runsOf(parent?.header ?? func.blocks[0].label);
        entries = Math.min(entries, iterations, passes);
        isExact = entries <= 1;
      }
      const schedule = synthesis.schedules[func.name][header];
      const loop = { ...summary, parent, schedule, iterations, entries, isExact, cycles: 0 };
      for (const label of labels) enclosing.set(label, loop);
      return loop;
    });
}
