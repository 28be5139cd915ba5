/** The control graphs: a state for each cycle of each block, and the schedule as links to them. */
import { type Block, type Func, type Synthesis } from '@cosyra/ir';
import { list, type Graph, type List } from '@cosyra/token-flow';
import type { FunctionGraph, Translation } from './data-flow';

const stateOf = (label: string, cycle: number): string => `${label}:${cycle}`;

export function addControl(
  design: string,
  roots: Func[],
  { exchange, graphs }: Translation,
  { schedules }: Synthesis,
): void {
  const controls = new Map(
    [...graphs].map(([name, { graph }]) => [
      name,
      exchange.addGraph('ctg', exchange.freshName(`${graph.name}_control`)),
    ]),
  );
  for (const [name, flow] of graphs) {
    const control = controls.get(name)!;
    addStates(flow, control, schedules[name], controls);
    exchange.link('controlled-by', { graph: flow.graph.name }, { graph: control.name });
    for (const block of flow.func.blocks) {
      const link = (node: string | undefined, cycle: number): unknown =>
        node &&
        exchange.link(
          'scheduled-at',
          { graph: flow.graph.name, node },
          { graph: control.name, node: stateOf(block.label, cycle) },
        );
      link(flow.cycles.get(block), 0);
      for (const { id } of block.operations)
        link(flow.nodes.get(id), schedules[name][block.label].operations[id].start);
    }
  }
  if (roots.length < 2) return;
  const all = exchange.addGraph('ctg', exchange.freshName(`${design}_control`));
  for (const { name } of roots)
    all.addNode('state', [list('initial'), list('runs', controls.get(name)!.name)], name);
}

/** A pipeline starts its next iteration while this one goes on, so several of its states are active at once. */
function addStates(
  { func }: FunctionGraph,
  control: Graph,
  schedules: Synthesis['schedules'][string],
  controls: Map<string, Graph>,
): void {
  for (const { label, operations } of func.blocks) {
    const { length, operations: slots } = schedules[label];
    for (let cycle = 0; cycle < length; cycle++) {
      const calls = operations.flatMap((each) =>
        each.opcode === 'call' && slots[each.id].start === cycle
          ? list('runs', controls.get(each.callee)!.name)
          : [],
      );
      control.addNode(
        'state',
        [...(control.nodes.size === 0 ? [list('initial')] : []), ...calls],
        stateOf(label, cycle),
      );
    }
  }
  for (const block of func.blocks) {
    const { label, terminator } = block;
    const { length, pipeline } = schedules[label];
    const connect = (cycle: number, node: string, items: List[]): unknown =>
      control.connect({ node: stateOf(label, cycle) }, { node }, 'transition', items);
    for (let cycle = 1; cycle < length; cycle++) connect(cycle - 1, stateOf(label, cycle), []);
    terminator.targets.forEach((target, at) => {
      const interval =
        target === label ? Math.min(length, pipeline?.initiationInterval ?? length) : length;
      connect(interval - 1, stateOf(target, 0), [
        ...conditionOf(block, at),
        ...(interval < length ? [list('fork')] : []),
      ]);
    });
  }
}

function conditionOf({ terminator: { kind, operand, cases } }: Block, target: number): List[] {
  if (kind === 'jump') return [];
  const value = kind === 'branch' ? 1 - target : (cases![target] ?? 'otherwise');
  return [list('when', typeof operand === 'string' ? operand : operand!.value, value)];
}
