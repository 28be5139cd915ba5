/**
 * Software that keeps to the cycles of the source. Each state of a lowered process is a thread, and
 * the main program runs one of each process for every step of the hardware.
 */
import type { Routine } from '@cosyra/firmware';
import { identifierOf } from '@cosyra/firmware';
import { constant, isAccess, isConstant, NameSupply, operationsOf, stemOf } from '@cosyra/ir';
import type {
  Block,
  Draft,
  Func,
  Memory,
  Operand,
  Program,
  ThreadOutline,
  ThreadScheme,
} from '@cosyra/ir';
import type { Wiring } from '../analysis/wiring';
import { AddressMap } from '../interface/address-map';
import { Driver } from './driver';
import type { Meter } from './meter';
import { forEver, Parts } from './parts';
import { evaluate, remembering } from '@cosyra/firmware';

/** The subject of the register `step`. */
export const CYCLE = 'cycle';

interface Process {
  name: string;
  identifier: string;
  /** The first is that after reset. */
  states: Block[];
  threadNames: string[];
  state: Memory;
}

export class LockstepProgram {
  readonly parts: Parts;
  readonly map = new AddressMap();
  private readonly driver: Driver;
  private readonly processes: Process[];
  /** The nets that the software reads, and alone drives. */
  private readonly ownNets: string[];

  /** `lowered` has a function for each software process, after its top. */
  constructor(
    private readonly wiring: Wiring,
    lowered: Program,
  ) {
    const functions = lowered.functions.slice(1);
    this.parts = new Parts(lowered.memories);
    this.driver = new Driver(this.parts, this.map);
    const names = new NameSupply([], '_');
    this.processes = functions.map((func, at) =>
      this.processOf(func, wiring.software[at].name, names),
    );
    const accessed = new Set(
      functions
        .flatMap(operationsOf)
        .filter(isAccess)
        .map((it) => it.memory),
    );
    const read = [...wiring.nets.keys()].filter((name) => accessed.has(name));
    const isOwn = (name: string): boolean => wiring.isSoftware(wiring.variables.get(name)?.machine);
    this.ownNets = read.filter((net) => [...wiring.sources.get(net)!].every(isOwn));
    const taken = read.filter((net) => !this.ownNets.includes(net));
    this.map.add('step', CYCLE, 1, '1 lets a cycle of the source pass, and stays until it has');
    for (const net of taken)
      this.map.add('in', net, wiring.nets.get(net)!.width, 'as it was in that cycle');
    const needed = [
      ...[...taken, ...wiring.system.outputs.map(({ name }) => name)],
      ...wiring.hardware.flatMap((machine) => [...wiring.portsReadBy(machine).keys()]),
      ...[...wiring.ends.values()]
        .filter(({ machine }) => !wiring.isSoftware(machine))
        .flatMap(({ kind, other, data }) => (kind === 'send' ? other : [other, data])),
    ];
    for (const name of new Set(
      needed.flatMap((net) => [...wiring.sources.get(net)!]).filter(isOwn),
    ))
      this.map.add('out', name, wiring.variables.get(name)!.width, 'for the next cycle');
  }

  /** `mayWait` says that the hardware can need several cycles of its clock for a step. */
  writeMain(style: ThreadScheme['style'], mayWait: boolean, sleeps: boolean): Func {
    return this.parts.func('main', {}, (routine) =>
      forEver(routine, () => {
        this.driver.write(routine, 'step', CYCLE, 1);
        if (mayWait)
          routine.while(
            () => this.driver.read(routine, 'step', CYCLE),
            () => sleeps && routine.primitive('cosyra_await'),
          );
        this.settle(routine);
        for (const process of this.processes) {
          const run = (inside: Routine): void => this.dispatch(inside, process, style);
          if (style === 'coroutines')
            routine.call(this.parts.func(`resume_${process.identifier}`, {}, run));
          else run(routine);
        }
      }),
    );
  }

  outlines(meter: Meter): ThreadOutline[] {
    return this.processes.flatMap((process) =>
      process.states.map((block, at) => {
        const { name, states, threadNames } = process;
        const { best, worst } = meter.of((routine) => this.writeState(routine, process, block));
        const { targets, location } = block.terminator;
        const successors = targets.map(
          (to) => threadNames[states.findIndex(({ label }) => label === to)],
        );
        return {
          ...{ name: threadNames[at], process: name, operations: block.operations.length },
          ...{
            successors: [...new Set(successors)],
            best: Math.floor(best),
            worst: Math.ceil(worst),
          },
          ...(location && { location }),
        };
      }),
    );
  }

  private processOf({ blocks }: Func, name: string, names: NameSupply): Process {
    const [first] = blocks[0].terminator.targets;
    const states = blocks
      .slice(1)
      .sort((one, other) => Number(other.label === first) - Number(one.label === first));
    const identifier = names.fresh(identifierOf(name));
    const threadNames = states.map(({ label }) =>
      names.fresh(`${identifier}_${stemOf(label).replace('line', 'at')}`),
    );
    return {
      name,
      identifier,
      states,
      threadNames,
      state: this.parts.memory(`${identifier}_state`),
    };
  }

  /** A net follows the variables as they are when the cycle begins. */
  private settle(routine: Routine): void {
    const { memories } = this.parts;
    const signal = remembering((name): Operand => {
      const { value } = this.wiring.nets.get(name) ?? {};
      if (value) return evaluate(routine, value, { signal, array: (it) => memories.get(it)! });
      return routine.load(memories.get(name)!);
    });
    for (const net of this.ownNets) routine.store(memories.get(net)!, signal(net));
  }

  private dispatch(routine: Routine, process: Process, style: ThreadScheme['style']): void {
    const arms = process.states.map((block, at) => () => {
      const write = (inside: Routine): void => this.writeState(inside, process, block);
      if (style !== 'subroutines') return write(routine);
      const func = this.parts.func(`run_${process.threadNames[at]}`, {}, write);
      routine.call(Object.assign(func, { location: block.terminator.location }));
    });
    if (arms.length === 1) arms[0]();
    else routine.choose(routine.load(process.state), arms);
  }

  private writeState(routine: Routine, { states, state }: Process, block: Block): void {
    const copies = new Map<string, Operand>();
    const copy = (operand: Operand): Operand =>
      isConstant(operand) ? operand : copies.get(operand)!;
    for (const operation of block.operations) {
      const { id, guard, ...rest } = operation;
      const operands = operation.operands.map(copy);
      const memory = isAccess(operation) ? operation.memory : '';
      const emit = (): void => {
        const isTaken = this.map.find('in', memory);
        const draft = { ...rest, operands } as Draft;
        copies.set(
          id,
          isTaken ? this.driver.read(routine, 'in', memory) : routine.code.emit(draft, stemOf(id)),
        );
        if (operation.opcode === 'store' && this.map.find('out', memory))
          this.driver.write(routine, 'out', memory, operands[1]);
      };
      if (guard === undefined) emit();
      else routine.when(copy(guard), emit);
    }
    const { kind, operand, targets, cases = [] } = block.terminator;
    const moves = targets.map((to) => () => {
      if (to !== block.label)
        routine.store(
          state,
          constant(
            32,
            states.findIndex(({ label }) => label === to),
          ),
        );
    });
    if (kind === 'jump') moves[0]();
    else if (kind === 'branch') routine.when(copy(operand!), moves[0], moves[1]);
    else
      routine.switch(
        copy(operand!),
        cases.map((value) => [value]),
        moves,
      );
  }
}
