/** Schedules each block to run on its own. */
import {
  ControlFlow,
  findLoops,
  isRegister,
  locationOf,
  portResource,
  pruneBlocks,
  splitBlock,
  ValueTable,
} from '@cosyra/ir';
import type { Block, BlockSchedule, Func, Loop, LoopSummary, Program, Synthesis } from '@cosyra/ir';
import type { Technology } from '../timing/technology';
import { OperationGraph } from './graph';
import { byUrgency, Placement } from './place';

export function scheduleBlocks(program: Program, technology: Technology): Synthesis {
  const { model, clock, budget } = technology;
  const ports = program.memories
    .filter((memory) => !isRegister(memory))
    .flatMap(({ name }) =>
      model.memory.ports.map((_, port) => [portResource(name, port), 1] as const),
    );
  const synthesis: Synthesis = {
    target: model.name,
    clock,
    budget,
    resources: Object.fromEntries(ports),
    loops: [],
    schedules: {},
  };
  for (const func of program.functions) {
    const values = new ValueTable(func);
    endBlocksAtCalls(func, values);
    const loops = findLoops(pruneBlocks(func));
    synthesis.loops.push(...loops.map((loop) => summarize(func, loop)));
    synthesis.schedules[func.name] = Object.fromEntries(
      func.blocks.map((block) => [block.label, scheduleBlock(block, values, technology)]),
    );
  }
  return synthesis;
}

function scheduleBlock(block: Block, values: ValueTable, technology: Technology): BlockSchedule {
  const graph = new OperationGraph(block, values, technology, false);
  graph.checkDelays();
  const placement = new Placement(graph);
  if (!placement.place(byUrgency(graph))) throw new Error(`${block.label} could not be scheduled`);
  return placement.finish().schedule;
}

/** A call hands the controller to the callee, which returns it to a block that nothing else enters. */
function endBlocksAtCalls(func: Func, values: ValueTable): void {
  const flow = new ControlFlow(func);
  const isPlain = ({ terminator: { kind, targets } }: Block): boolean =>
    kind === 'jump' &&
    flow.predecessorsOf(targets[0]).length === 1 &&
    flow.block(targets[0]).phis.length === 0;
  for (const block of [...func.blocks]) {
    const last = block.operations.length - 1;
    for (let position = isPlain(block) ? last - 1 : last; position >= 0; position--) {
      const operation = block.operations[position];
      if (operation.opcode === 'call')
        splitBlock(func, block, position + 1, values.freshLabel(`after.${operation.callee}`));
    }
  }
}

function summarize(func: Func, loop: Loop): LoopSummary {
  const location = locationOf(loop);
  const blocks = loop.blocks.map(({ label }) => label);
  return {
    func: func.name,
    header: loop.header.label,
    blocks,
    depth: loop.depth,
    notPipelinedBecause: obstacleOf(loop),
    ...(location && { location }),
  };
}

function obstacleOf({ isInnermost, blocks, header }: Loop): string {
  if (!isInnermost) return 'It contains another loop.';
  const call = blocks
    .flatMap(({ operations }) => operations)
    .find((operation) => operation.opcode === 'call');
  if (call) return `It calls ${call.callee}, which is shared and not inlined.`;
  if (blocks.length > 1)
    return 'Its branches were not merged into one block; if-conversion leaves those that run faster apart.';
  return isPipelinable(header)
    ? 'The flow did not pipeline it.'
    : 'It does not end in a single test.';
}

export function isPipelinable({ label, terminator: { kind, targets } }: Block): boolean {
  return kind === 'branch' && targets.filter((target) => target === label).length === 1;
}
