/** The network graph of the data path, with the binding as links, and the library of its modules. */
import {
  capacityOf,
  isAccess,
  isComputation,
  isConstant,
  isRegister,
  operationsOf,
} from '@cosyra/ir';
import type { Block, Func, Operand, Operation, Synthesis } from '@cosyra/ir';
import {
  list,
  operandPorts,
  operatorOf,
  typeOf,
  type End,
  type Exchange,
  type Graph,
  type Item,
} from '@cosyra/token-flow';
import type { FunctionGraph, Translation } from './data-flow';

export function addNetwork(
  design: string,
  roots: Func[],
  whole: Translation,
  synthesis: Synthesis,
): void {
  const { exchange, graphs } = whole;
  const network = new Network(
    exchange.addGraph('nwg', exchange.freshName(`${design}_network`)),
    whole,
    synthesis,
  );
  for (const flow of graphs.values()) network.addFunction(flow);
  for (const { name } of roots)
    exchange.link(
      'implemented-by',
      { graph: graphs.get(name)!.graph.name },
      { graph: network.graph.name },
    );
}

const moduleType = (operator: string): string => `${operator}-unit`;

/** Several wires into one port stand for a multiplexer. */
class Network {
  private readonly modules = new Map<string, string>();
  private readonly wires = new Set<string>();
  /** By function and value. */
  private readonly units = new Map<string, string>();
  private readonly copies = new Map<string, string[]>();

  constructor(
    readonly graph: Graph,
    private readonly whole: Translation,
    private readonly synthesis: Synthesis,
  ) {
    for (const { name, width, operations } of synthesis.units ?? [])
      for (const { func, id } of operations)
        this.units.set(
          `${func} ${id}`,
          this.module(`unit ${name}`, moduleType('mul'), [
            list('name', name),
            list('width', width),
          ]),
        );
    for (const { name, width, values } of synthesis.registers ?? [])
      for (const { func, id, copy } of values) {
        const copies = this.copies.get(`${func} ${id}`) ?? [];
        copies[copy] = this.module(`register ${name}`, 'register', [
          list('name', name),
          list('width', width),
        ]);
        this.copies.set(`${func} ${id}`, copies);
      }
  }

  addFunction({ func, graph: flow, nodes }: FunctionGraph): void {
    const homes = new Map(
      func.blocks.flatMap((block) =>
        block.operations.map((operation) => [operation.id, { block, operation }] as const),
      ),
    );
    const phis = new Map(
      func.blocks.flatMap((block) => block.phis.map((phi) => [phi.id, phi] as const)),
    );
    const schedules = this.synthesis.schedules[func.name];
    const copiesOf = (id: string): string[] =>
      this.copies.get(`${func.name} ${id}`)?.filter(Boolean) ?? [];
    /** A value comes from its module in the cycle in which it appears, and from a register later. */
    const sourceOf = (operand: Operand, block: Block, cycle: number): string => {
      if (isConstant(operand))
        return this.module(`constant ${operand.width} ${operand.value}`, 'constant', [
          list('value', operand.value),
          list('width', operand.width),
        ]);
      const [home, copies] = [homes.get(operand), copiesOf(operand)];
      const { operations, pipeline } = schedules[block.label];
      const ready =
        home?.block === block ? operations[operand].start + operations[operand].latency : undefined;
      if (home && (copies.length === 0 || ready === cycle))
        return this.moduleOf(func, home.operation);
      if (copies.length === 0)
        return this.module(`value ${func.name} ${operand}`, phis.has(operand) ? 'bus' : 'input', [
          list('name', operand),
        ]);
      const age = pipeline
        ? Math.floor((cycle - (ready ?? -1) - 1) / pipeline.initiationInterval)
        : 0;
      return copies[Math.max(0, Math.min(age, copies.length - 1))];
    };
    for (const { block, operation } of homes.values()) {
      const [module, node, copies] = [
        this.moduleOf(func, operation),
        nodes.get(operation.id),
        copiesOf(operation.id),
      ];
      const { start } = schedules[block.label].operations[operation.id];
      const ports = portsOf(operation);
      operation.operands.forEach((operand, at) =>
        this.wire(sourceOf(operand, block, start), { node: module, port: ports[at] }),
      );
      if (operation.guard)
        this.wire(sourceOf(operation.guard, block, start), { node: module, port: 'enable' });
      if (copies.length > 0) this.wire(module, { node: copies[0], port: 'data' });
      if (!node) continue;
      this.whole.exchange.link(
        'bound-to',
        { graph: flow.name, node },
        { graph: this.graph.name, node: module },
      );
      for (const copy of copies)
        this.whole.exchange.link(
          'stored-in',
          { graph: flow.name, node },
          { graph: this.graph.name, node: copy },
        );
    }
    const blocks = new Map(func.blocks.map((block) => [block.label, block]));
    for (const { id, incoming } of phis.values())
      for (const [label, operand] of Object.entries(incoming)) {
        const { length, pipeline } = schedules[label];
        const node = copiesOf(id)[0] ?? sourceOf(id, blocks.get(label)!, 0);
        this.wire(sourceOf(operand, blocks.get(label)!, pipeline?.carries[id] ?? length - 1), {
          node,
          port: 'data',
        });
      }
    for (const id of [...homes.keys(), ...phis.keys()])
      copiesOf(id).forEach(
        (copy, at, all) => at > 0 && this.wire(all[at - 1], { node: copy, port: 'data' }),
      );
  }

  private moduleOf(func: Func, operation: Operation): string {
    const key = `${func.name} ${operation.id}`;
    if (operation.opcode === 'call')
      return this.module(`callee ${operation.callee}`, 'call', [list('name', operation.callee)]);
    if (!isAccess(operation))
      return (
        this.units.get(key) ??
        this.module(`operation ${key}`, moduleType(operation.opcode), [
          list('width', operation.width),
        ])
      );
    const memory = this.whole.memories.get(operation.memory)!;
    const type = this.whole.nets.has(memory.name)
      ? 'input'
      : isRegister(memory)
        ? 'register'
        : 'memory';
    return this.module(`memory ${memory.name}`, type, [
      list('name', memory.name),
      list('width', memory.width),
      ...(type === 'memory' ? [list('size', capacityOf(memory))] : []),
    ]);
  }

  private module(key: string, type: string, items: Item[]): string {
    return (
      this.modules.get(key) ?? this.modules.set(key, this.graph.addNode(type, items).id).get(key)!
    );
  }

  private wire(node: string, destination: End): void {
    const key = `${node} ${destination.node} ${destination.port}`;
    if (this.wires.size < this.wires.add(key).size)
      this.graph.connect({ node }, destination, 'wire');
  }
}

function portsOf(operation: Operation): string[] {
  if (isAccess(operation)) return ['index', 'data'];
  const named = isComputation(operation) ? operandPorts(typeOf(operation.opcode)) : [];
  return operation.operands.map((_, at) => named[at] ?? `operand${at}`);
}

/** For each operator in use: a bodiless graph of the operation, and one of its module with the slowest timing that it has here. */
export function addLibrary(
  exchange: Exchange,
  { graphs }: Translation,
  { schedules, target }: Synthesis,
): void {
  const timings = new Map<string, { delay: number; latency: number }>();
  for (const { func } of graphs.values()) {
    const slots = new Map(
      Object.values(schedules[func.name]).flatMap(({ operations }) => Object.entries(operations)),
    );
    for (const { id, opcode } of operationsOf(func).filter(isComputation)) {
      const [slot, old] = [slots.get(id)!, timings.get(typeOf(opcode))];
      timings.set(typeOf(opcode), {
        delay: Math.max(slot.delay, old?.delay ?? 0),
        latency: Math.max(slot.latency, old?.latency ?? 0),
      });
    }
  }
  for (const [type, { delay, latency }] of timings) {
    const [operation, module] = [
      exchange.addGraph('dfg', type),
      exchange.addGraph('nwg', moduleType(operatorOf(type)!)),
    ];
    module.items.push(
      list('target', target),
      list('delay', Number(delay.toFixed(3))),
      list('latency', latency),
    );
    for (const graph of [operation, module]) {
      for (const port of operandPorts(type)) graph.addNode('input', [], port);
      graph.addNode('output', [], 'result');
    }
    exchange.link('implemented-by', { graph: operation.name }, { graph: module.name });
  }
}
