/** Finds the loop that a program spends most in, and gives it the shape that the cutting expects. */
import { Load, Routine } from '@cosyra/firmware';
import { constant, ControlFlow, copyBlocks, entriesOf, findLoops, functionNamed } from '@cosyra/ir';
import { funnel, jump, locationOf, pruneBlocks, splitBlock, ValueTable } from '@cosyra/ir';
import type { Block, Func, Location, Loop, Program } from '@cosyra/ir';
import { Digraph, stronglyConnected } from '@cosyra/solvers';
import { splitEdges } from '@cosyra/transform';
import { isKeptCall, isMark } from './marks';

/** It has one preheader and one latch, and a block of its own on each edge out of it. */
export interface MainLoop {
  func: Func;
  preheader: Block;
  header: Block;
  latch: Block;
  labels: Set<string>;
  /** The blocks on the edges out of it. */
  exits: Block[];
  /** The blocks that an iteration may run more than once. */
  repeated: Set<string>;
  location?: Location;
}

/** Returns the label of its header. A program without a loop gets one, of a single empty iteration. */
export function chooseMainLoop(program: Program): string {
  const func = functionNamed(program, program.top);
  const load = new Load(program);
  const flow = new ControlFlow(func);
  const [heaviest] = findLoops(flow)
    .filter((loop) => loop.depth === 1 && isEnteredOnce(loop, flow))
    .map((loop) => ({ loop, weight: load.ofBlocks(func, loop.blocks) }))
    .filter(({ weight }) => weight > 0)
    .sort((one, other) => other.weight - one.weight);
  return heaviest?.loop.header.label ?? addEmptyLoop(func);
}

export function loopAt(flow: ControlFlow, header: string): Loop {
  return findLoops(flow).find((loop) => loop.header.label === header)!;
}

/** The blocks that these lead to, themselves included, without passing one that is barred. */
export function reachedFrom(
  flow: ControlFlow,
  starts: string[],
  isOpen: (label: string) => boolean = () => true,
): Set<string> {
  const reached = new Set(starts);
  for (const label of reached)
    for (const target of flow.block(label).terminator.targets)
      if (isOpen(target)) reached.add(target);
  return reached;
}

function isEnteredOnce({ blocks, labels, header }: Loop, flow: ControlFlow): boolean {
  const exits = blocks.flatMap(({ terminator }) =>
    terminator.targets.filter((to) => !labels.has(to)),
  );
  return exits.length > 0 && !reachedFrom(flow, exits).has(header.label);
}

function addEmptyLoop(func: Func): string {
  const routine = new Routine('once');
  const isFirst = routine.local('first', 1, 1);
  routine.while(
    () => routine.load(isFirst),
    () => routine.store(isFirst, constant(1, 0)),
  );
  const blocks = copyBlocks(routine.finish(), new ValueTable(func), new Map());
  blocks.find(({ terminator }) => terminator.kind === 'return')!.terminator = jump(
    func.blocks[0].label,
  );
  func.blocks.unshift(...blocks);
  return findLoops(pruneBlocks(func))[0].header.label;
}

export function shapeMainLoop(program: Program, header: string): MainLoop {
  const func = functionNamed(program, program.top);
  let flow = new ControlFlow(func);
  const first = loopAt(flow, header);
  const location = locationOf(first);
  const values = new ValueTable(func);
  const inner = findLoops(flow).filter(
    (loop) => loop.depth === 2 && first.labels.has(loop.header.label),
  );
  const entries = inner.map((loop) => entriesOf(flow, loop));
  const preheader = funnel(func, values, entriesOf(flow, first), first.header);
  const latch = funnel(func, values, first.latches, first.header);
  inner.forEach((loop, at) => funnel(func, values, entries[at], loop.header));

  flow = new ControlFlow(func);
  const { blocks } = loopAt(flow, header);
  const repeated = repeatedBlocks(blocks);
  for (const block of blocks)
    if (!repeated.has(block.label)) splitAtBoundaries(program, func, block, values);
  const { labels } = loopAt(new ControlFlow(func), header);
  const exits = splitEdges(func, (from, to) => labels.has(from.label) && !labels.has(to));
  return { func, preheader, header: first.header, latch, labels, exits, repeated, location };
}

/** A `goto` can make a cycle that is no natural loop, so this goes by the graph alone. */
function repeatedBlocks(blocks: Block[]): Set<string> {
  const numbers = new Map(blocks.map(({ label }, at) => [label, at]));
  const edges = blocks.flatMap(({ terminator }, from) =>
    terminator.targets.flatMap((label) =>
      numbers.get(label) ? [[from, numbers.get(label)!]] : [],
    ),
  );
  const [sources, targets] = [0, 1].map((end) => Int32Array.from(edges, (edge) => edge[end]));
  const cyclic = stronglyConnected(new Digraph(blocks.length, sources, targets)).filter(
    ([first, second]) =>
      second !== undefined ||
      (first > 0 && blocks[first].terminator.targets.includes(blocks[first].label)),
  );
  return new Set(cyclic.flat().map((at) => blocks[at].label));
}

/** So short a block is cut after each store, so that its statements can go to different tasks. */
const FEW_OPERATIONS = 24;

/** A print stands alone, so that it can wait for the end of the iteration while its operands are read now. */
function splitAtBoundaries(program: Program, func: Func, block: Block, values: ValueTable): void {
  const cuts = block.operations.flatMap((operation, at) => {
    if (operation.opcode === 'print' || isKeptCall(operation, program)) return [at, at + 1];
    const endsStatement = operation.opcode === 'store' && block.operations.length <= FEW_OPERATIONS;
    return isMark(operation) || endsStatement ? [at + 1] : [];
  });
  for (const at of [...new Set(cuts)].reverse())
    splitBlock(func, block, at, values.freshLabel('rest'));
}
