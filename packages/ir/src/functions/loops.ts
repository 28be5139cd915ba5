import type { Location } from '../diagnostics';
import type { ControlFlow } from './control-flow';
import type { Block } from './model';

/** A natural loop. A cycle with several entries, which `goto` can make, is not one. */
export interface Loop {
  header: Block;
  /** In reverse postorder, so the header is first. */
  blocks: Block[];
  labels: Set<string>;
  /** The blocks that jump back to the header. */
  latches: Block[];
  /** 1 for an outermost loop. */
  depth: number;
  isInnermost: boolean;
}

/** Finds the loops, each before those that it contains. */
export function findLoops(flow: ControlFlow): Loop[] {
  const loops: Loop[] = [];
  const enclosing = new Map<string, Loop>();
  for (const header of flow.order) {
    const latches = flow
      .predecessorsOf(header.label)
      .filter((block) => flow.dominates(header.label, block.label));
    if (latches.length === 0) continue;
    const labels = bodyOf(flow, header, latches);
    const blocks = [...labels]
      .sort((left, right) => flow.positionOf(left) - flow.positionOf(right))
      .map((label) => flow.block(label));
    const parent = enclosing.get(header.label);
    if (parent) parent.isInnermost = false;
    const depth = (parent?.depth ?? 0) + 1;
    const loop = { header, blocks, labels, latches, depth, isInnermost: true };
    for (const label of labels) enclosing.set(label, loop);
    loops.push(loop);
  }
  return loops;
}

function bodyOf(flow: ControlFlow, header: Block, latches: Block[]): Set<string> {
  const labels = new Set([header.label, ...latches.map((latch) => latch.label)]);
  for (const label of labels) {
    if (label === header.label) continue;
    for (const predecessor of flow.predecessorsOf(label)) labels.add(predecessor.label);
  }
  return labels;
}

/** The blocks outside a loop that jump to its header. */
export function entriesOf(flow: ControlFlow, loop: Loop): Block[] {
  return flow.predecessorsOf(loop.header.label).filter(({ label }) => !loop.labels.has(label));
}

/** Where the source has the loop: at the test that repeats it, if that is known. */
export function locationOf(loop: Loop): Location | undefined {
  const candidates = [...loop.latches, ...loop.blocks].map((block) => block.terminator.location);
  return candidates.find(Boolean) ?? loop.header.operations[0]?.location;
}
