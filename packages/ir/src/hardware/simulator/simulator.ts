/**
 * The built-in RTL simulator: two-valued, one step to a clock edge. It compiles the design anew for
 * each state of its main state machine, when that state is first reached, so that an edge costs
 * what the state does and not what the design holds.
 */
import type { Bits } from '../../operators';
import type { Hardware } from '../model';
import { moduleNamed } from '../walk';
import { Compiler } from './compile';
import { elaborate } from './elaborate';
import { Machine } from './machine';
import { CONTROL, needsOf, nodesOfActions } from './netlist';
import type { Netlist, Node, StoredNode } from './netlist';
import { Specialiser, type StateLogic } from './specialise';

export interface SimulatorOptions {
  /**
   * Promises that only the top module's ports and registers will be looked at. RAM reads whose
   * data the next state ignores are then left out, which is far faster in a design of many RAMs.
   */
  portsOnly?: boolean;
  /** Compiles once for all states, which suits a design whose logic mostly ignores its main state machine. */
  isConcurrent?: boolean;
}

/** One signal of one instance. */
export interface Probe {
  /** The names of the instances that lead to it. */
  path: string[];
  name: string;
  width: number;
  /** Its unsigned value now: a `number` up to 32 bits, and a `bigint` beyond. */
  read(): number | bigint;
}

/** Logic that ignores the state is compiled into every state. Past this, states share one function. */
const MOST_SPECIALISED_CHARACTERS = 30_000_000;

/** It starts just after a reset, with all inputs 0. The hardware must have passed its check. */
export class RtlSimulator {
  private readonly netlist: Netlist;
  private readonly machine: Machine;
  private readonly compiler: Compiler;
  private readonly inputs = new Map<string, StoredNode>();
  private readonly probes = new Map<Node, () => number | bigint>();
  /** The read data that is kept up to date in every state. */
  private readonly observed: bigint;
  private readonly computeCuts: () => void;
  private areCutsStale = true;
  private readonly logicOfState = new Map<bigint, StateLogic>();
  private readonly edgeOfState: ((() => void) | undefined)[];
  private readonly isConcurrent: boolean;
  private generalEdge?: () => void;

  constructor(
    hardware: Hardware,
    { portsOnly = false, isConcurrent = false }: SimulatorOptions = {},
  ) {
    this.isConcurrent = isConcurrent;
    const netlist = (this.netlist = elaborate(hardware));
    const { actions, reads, cuts, control } = netlist;
    this.machine = new Machine(netlist, nodesOfActions(actions).length + reads.length);
    this.compiler = new Compiler(this.machine);
    this.computeCuts = this.compiler.cuts(cuts);
    this.edgeOfState = Array.from({ length: 2 ** (control?.width ?? 0) });

    const { ports } = moduleNamed(hardware, hardware.top);
    for (const { name, direction } of ports) {
      if (direction === 'input') this.inputs.set(name, this.signal(name) as StoredNode);
    }
    const visible = [...ports.map(({ name }) => this.signal(name)), ...cuts.map((c) => c.value)];
    this.observed = portsOnly ? needsOf(visible) | CONTROL : -1n;

    for (const { ram, base } of netlist.memories) this.store(base, ram.width, ram.contents);
    this.reset();
  }

  /** The rising edges so far, outside reset. */
  get cycle(): number {
    return this.machine.cycle;
  }

  /** One edge with reset high. Inputs and the contents of RAMs stay as they are. */
  reset(): void {
    for (const { target, value } of this.netlist.resets) {
      this.machine.store(target.slot, target.width, value);
    }
    this.areCutsStale = true;
  }

  /** Drives an input of the top module from now on. The value wraps to the port's width. */
  set(port: string, value: bigint): void {
    const input = this.inputs.get(port);
    if (input === undefined) throw new Error(`the top module has no input '${port}'`);
    this.machine.store(input.slot, input.width, BigInt.asUintN(input.width, value));
    this.areCutsStale = true;
  }

  /** The unsigned value of a signal of the top module. */
  get(name: string): bigint {
    return BigInt(this.probe(name).read());
  }

  /** A faster way than `get` to read one signal often. */
  probe(name: string): Probe {
    return this.probeOf([], name, this.signal(name));
  }

  /** Every signal of every instance, an instance's before those of the instances within it. */
  allProbes(): Probe[] {
    return this.netlist.scopes.flatMap(({ path, signals }) =>
      [...signals].map(([name, node]) => this.probeOf(path, name, node)),
    );
  }

  /** One rising edge. It throws a `CheckError` if two ports of a RAM write one address. */
  step(): void {
    const { control } = this.netlist;
    const state = control === undefined ? 0 : this.machine.narrow[control.slot];
    this.settle();
    (this.edgeOfState[state] ??= this.compileEdge(BigInt(state)))();
    this.machine.commit();
    this.areCutsStale = true;
  }

  /** What was printed since this was last asked, one character to a byte. */
  takeOutput(): string {
    const { output } = this.machine;
    this.machine.output = '';
    return output;
  }

  /** All the words of a RAM of the top module, or the one word of a register. */
  contents(name: string): bigint[] {
    const memory = this.netlist.memories.find((candidate) => candidate.name === name);
    if (memory === undefined) return [this.get(name)];
    const { ram, base } = memory;
    const word = (_: unknown, address: number): bigint =>
      this.machine.load(base + address, ram.width);
    return Array.from({ length: 2 ** ram.addressWidth }, word);
  }

  /** Overwrites the first words of a RAM of the top module. */
  setContents(name: string, words: readonly Bits[]): void {
    const memory = this.netlist.memories.find((candidate) => candidate.name === name);
    if (memory === undefined) throw new Error(`the top module has no RAM '${name}'`);
    this.store(memory.base, memory.ram.width, words);
  }

  private store(base: number, width: number, words: readonly Bits[]): void {
    words.forEach((word, address) => this.machine.store(base + address, width, BigInt(word)));
  }

  private signal(name: string): Node {
    const node = this.netlist.scopes[0].signals.get(name);
    if (node === undefined) throw new Error(`the top module has no signal '${name}'`);
    return node;
  }

  private settle(): void {
    if (this.areCutsStale && this.netlist.cuts.length > 0) this.computeCuts();
    this.areCutsStale = false;
  }

  private probeOf(path: string[], name: string, node: Node): Probe {
    if ((node.needs & ~this.observed) !== 0n) {
      throw new Error(`'${name}' depends on RAM reads that the option portsOnly leaves out`);
    }
    const compiled = this.probes.get(node) ?? this.compiler.probe(node);
    this.probes.set(node, compiled);
    const read = (): number | bigint => {
      this.settle();
      return compiled();
    };
    return { path, name, width: node.width, read };
  }

  private compileEdge(state: bigint): () => void {
    const { netlist, compiler } = this;
    const { control, actions, reads } = netlist;
    const isFull = compiler.characters > MOST_SPECIALISED_CHARACTERS;
    if (control === undefined || this.isConcurrent || isFull) {
      return (this.generalEdge ??= compiler.edge([...actions, ...reads]));
    }
    const logic = this.logicOf(control, state);
    let needs = logic.successors === undefined ? -1n : this.observed;
    for (const next of needs === -1n ? [] : (logic.successors ?? [])) {
      needs |= this.logicOf(control, next).needs;
    }
    const specialiser = new Specialiser(netlist, control, state);
    const needed = reads.filter(({ target }) => (target.needs & needs) !== 0n);
    return compiler.edge([...logic.actions, ...needed.map((read) => specialiser.read(read))]);
  }

  private logicOf(control: StoredNode, state: bigint): StateLogic {
    const logic =
      this.logicOfState.get(state) ?? new Specialiser(this.netlist, control, state).logic();
    this.logicOfState.set(state, logic);
    return logic;
  }
}
