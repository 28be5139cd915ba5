/**
 * Builds one module with a controller for each process. If a cycle of the source needs several of
 * the clock, it is stretched: all processes wait for it, and the port `step` says when the next begins.
 */
import {
  allOf,
  apply,
  assign,
  calleesFirst,
  callsIn,
  functionNamed,
  isAccess,
  literal,
  mapTerm,
  onlyIf,
  operationsOf,
  signal,
} from '@cosyra/ir';
import type {
  Expression,
  Func,
  Hardware,
  Memory,
  Module,
  Net,
  Port,
  ProcessSystem,
  Program,
  Signal,
  Synthesis,
} from '@cosyra/ir';
import { buildDatapaths } from './build-module';
import { Controller } from './controller';
import { inlineWires } from './inline-wires';
import { Memories } from './memories';
import { Multipliers } from './multipliers';
import { Netlist } from './netlist';
import { BlockStates } from './states';
import { isStretched } from './stretches';
import { Transitions } from './transitions';

/** A process's memories, among which the nets are not its to hold. */
class ProcessMemories extends Memories {
  constructor(
    own: Memory[],
    netlist: Netlist,
    private readonly nets: ReadonlyMap<string, Signal>,
  ) {
    super(own, netlist);
  }

  override registerOf(memory: string): Signal | undefined {
    return this.nets.get(memory) ?? super.registerOf(memory);
  }
}

export function buildProcesses(
  system: ProcessSystem,
  program: Program,
  synthesis: Synthesis,
): Hardware {
  return new SystemBuilder(system, program, synthesis).build();
}

class SystemBuilder {
  private readonly netlist: Netlist;
  private readonly processes: Func[];
  /** High when a cycle of the source begins; absent if each is a cycle of the clock. */
  private readonly step?: Signal;
  /** What each net and each variable is at the start of such a cycle. */
  private readonly signals = new Map<string, Signal>();

  constructor(
    private readonly system: ProcessSystem,
    private readonly program: Program,
    private readonly synthesis: Synthesis,
  ) {
    this.processes = callsIn(functionNamed(program, program.top)).map(({ callee }) =>
      functionNamed(program, callee),
    );
    this.netlist = new Netlist(emptyModule(system, synthesis));
    if (
      this.processes.some((func) =>
        func.blocks.some((block) => isStretched(func, block, synthesis)),
      )
    ) {
      this.step = signal(this.netlist.fresh('step'), 1);
      this.netlist.module.ports.push({ name: this.step.name, direction: 'output', width: 1 });
      this.netlist.module.stepPort = this.step.name;
    }
  }

  build(): Hardware {
    const { system, netlist, step, signals } = this;
    const isPort = (net: Net): boolean =>
      system.inputs.includes(net) || (!step && system.outputs.includes(net));
    for (const net of [...system.inputs, ...system.nets])
      signals.set(
        net.name,
        signal(isPort(net) ? net.name : netlist.fresh(`${net.name}_net`), net.width),
      );
    const nets = new Map(
      [...signals].map(([name, own]) => [
        name,
        this.isReadLate(name) ? netlist.wire(`${name}_taken`, this.held(own)) : own,
      ]),
    );
    const owned = new Set(nets.keys());
    const starts = this.processes.map((func) => this.buildProcess(func, nets, owned));
    const constants = this.program.memories.filter(({ name }) => !owned.has(name));
    this.publish(constants, new Memories(constants, netlist));
    for (const net of system.nets) this.connect(net);
    if (step) netlist.module.wires.push({ name: step.name, value: allOf(starts) });
    inlineWires(netlist.module);
    return { top: system.name, modules: [netlist.module] };
  }

  private isReadLate(net: string): boolean {
    return (
      this.step !== undefined &&
      this.processes.some(({ name, blocks }) =>
        blocks.some(({ label, tick, operations }) =>
          operations.some(
            (load) =>
              isAccess(load) &&
              load.memory === net &&
              (!tick || this.synthesis.schedules[name][label].operations[load.id].start > 0),
          ),
        ),
      )
    );
  }

  /** A signal as it was when `step` was last high. */
  private held(live: Signal): Expression {
    const register = this.netlist.register(`${live.name}_held`, live.width);
    this.netlist.module.clocked.push(...onlyIf(this.step, [assign(register, live)]));
    return apply('select', live.width, [this.step!, live, register]);
  }

  private connect(net: Net): void {
    const { wires } = this.netlist.module;
    const live = this.signals.get(net.name)!;
    wires.push({
      name: live.name,
      value: mapTerm(net.value!, (term) =>
        term.kind === 'signal' ? this.signals.get(term.name)! : term,
      ) as Expression,
    });
    if (this.step && this.system.outputs.includes(net))
      wires.push({
        name: net.name,
        value: net.isHandshake ? allOf([this.step, live]) : this.held(live),
      });
  }

  private publish(memories: Memory[], built: Memories): void {
    for (const { name } of memories)
      if (built.registerOf(name)) this.signals.set(name, built.registerOf(name)!);
  }

  /** Gives the bit that says whether the process is at the start of a cycle of the source. */
  private buildProcess(
    func: Func,
    nets: ReadonlyMap<string, Signal>,
    owned: Set<string>,
  ): Expression {
    const { netlist, step } = this;
    const { program, synthesis } = this.partFor(func, owned);
    const controller = new Controller(
      program,
      synthesis,
      netlist,
      this.processes.length > 1 ? `${func.name}_` : '',
    );
    const memories = new ProcessMemories(program.memories, netlist, nets);
    const parts = {
      netlist,
      controller,
      memories,
      multipliers: new Multipliers(synthesis.units ?? [], netlist),
    };
    const paths = buildDatapaths(program, synthesis, parts);
    const transitions = new Transitions(paths, controller);
    const arms = [...paths.values()].flatMap((path) =>
      path.func.blocks
        .filter((block) => block !== func.blocks[0])
        .flatMap((block) => new BlockStates(block, path, transitions, parts).build()),
    );
    const { state, idle } = controller;
    const stateOf = (label: string): ReturnType<Controller['stateAt']> =>
      controller.stateAt(func.name, { label, cycle: 0 });
    const first = stateOf(func.blocks[0].terminator.targets[0]);
    netlist.module.registers.find(({ name }) => name === state.name)!.reset = first.value;
    const ticks = func.blocks.filter(({ tick }) => tick).map(({ label }) => stateOf(label));
    const isAtStart: Expression = {
      kind: 'choice',
      width: 1,
      selector: state,
      arms: [{ when: ticks, value: literal(1, 1) }],
      otherwise: literal(1, 0),
    };
    const ready = step ? netlist.wire(`${func.name}_ready`, isAtStart) : literal(1, 1);
    // A process that waits for the others looks idle to its own datapath.
    const acting =
      step && this.processes.length > 1
        ? netlist.wire(
            `${func.name}_acting`,
            apply('select', state.width, [allOf([ready, apply('not', 1, [step])]), idle, state]),
          )
        : state;
    netlist.module.clocked.push({
      kind: 'case',
      selector: acting,
      arms,
      otherwise: acting === state ? [assign(state, first)] : [],
      ...(func.location && { location: func.location }),
    });
    parts.multipliers.finish(acting);
    memories.finish(acting);
    this.publish(program.memories, memories);
    return ready;
  }

  /** A process shares nothing with another, so each gets its own copy of a divider. */
  private partFor(func: Func, owned: Set<string>): { program: Program; synthesis: Synthesis } {
    const functions = calleesFirst(this.program, func.name).reverse();
    const isOwn = (reference: { func: string }): boolean =>
      functions.some(({ name }) => name === reference.func);
    const used = new Set(
      operationsOf(func)
        .filter(isAccess)
        .map(({ memory }) => memory),
    );
    const memories = this.program.memories.filter(({ name }) => used.has(name) && !owned.has(name));
    for (const { name } of memories) owned.add(name);
    const { units = [], registers = [] } = this.synthesis;
    const synthesis = {
      ...this.synthesis,
      units: units.map((unit) => ({ ...unit, operations: unit.operations.filter(isOwn) })),
      registers: registers
        .filter(({ values }) => values.some(isOwn))
        .map((register) => ({ ...register, values: register.values.filter(isOwn) })),
    };
    return { program: { top: func.name, memories, functions }, synthesis };
  }
}

function emptyModule(
  { name, inputs, outputs, location }: ProcessSystem,
  { target, clock }: Synthesis,
): Module {
  const portsOf = (nets: Net[], direction: Port['direction']): Port[] =>
    nets.map((net) => ({ name: net.name, direction, width: net.width }));
  const parts = { wires: [], registers: [], memories: [], instances: [], clocked: [] };
  const ports = [...portsOf(inputs, 'input'), ...portsOf(outputs, 'output')];
  return {
    name,
    ports,
    ...parts,
    comment: `${name}, scheduled for ${target} at ${clock} ns`,
    ...(location && { location }),
  };
}
