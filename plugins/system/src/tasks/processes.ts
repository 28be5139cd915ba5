/**
 * Processes as a program with a main loop, of which an iteration is a cycle. Each process is one call.
 * It first copies the variables that others watch, so that those see them as the cycle began.
 */
import { CheckError, type Design } from '@cosyra/core';
import {
  evaluate,
  linkProgram,
  namesBeside,
  remembering,
  Routine,
  runToEnd,
} from '@cosyra/firmware';
import {
  Builder,
  constant,
  elaborateProcesses,
  firstDifferentLine,
  indexWidth,
  isAccess,
  keptStimuli,
} from '@cosyra/ir';
import {
  memoriesByName,
  newBlock,
  operationsOf,
  ProcessInterpreter,
  pruneBlocks,
  renderFormat,
} from '@cosyra/ir';
import { toContents, ValueTable } from '@cosyra/ir';
import type {
  Format,
  Func,
  Memory,
  NameSupply,
  Net,
  Operand,
  Parameter,
  ProcessSystem,
  Program,
} from '@cosyra/ir';

export function stepProcesses(design: Design): Program {
  const system = elaborateProcesses(design.processes!);
  const stimuli = keptStimuli(design);
  const program = new Stepper(system, structuredClone(design.functions!), stimuli).build();
  const difference = firstDifferentLine(runToEnd(program).output, expectedOutput(system, stimuli));
  if (difference)
    throw new CheckError(
      `the program differs from its processes: it ${difference}`,
      system.location,
    );
  return program;
}

/** A line for the first cycle and for each in which an output changes. */
function formatOf({ outputs }: ProcessSystem): Format {
  const named = outputs.flatMap(({ name, width }): Format => [
    ` ${Buffer.from(name).toString('latin1')}=`,
    ...(width <= 64
      ? [{ style: 'u' as const }]
      : ['0x', ...partsOf(width).map(() => ({ style: 'x' as const, flags: '0', fieldWidth: 8 }))]),
  ]);
  return [{ style: 'u' }, ':', ...named, '\n'];
}

/** What `printf` can take, the high part first. */
function partsOf(width: number): { low: number; width: number }[] {
  if (width <= 64) return [{ low: 0, width }];
  return Array.from({ length: Math.ceil(width / 32) }, (_, at) => ({
    low: 32 * at,
    width: Math.min(32, width - 32 * at),
  })).reverse();
}

function expectedOutput(system: ProcessSystem, stimuli: bigint[][]): string {
  const interpreter = new ProcessInterpreter(system);
  const rows = stimuli.map((inputs) => interpreter.step(inputs));
  const lines = rows.map((row, cycle) => {
    if (row.join() === rows[cycle - 1]?.join()) return '';
    const values = system.outputs.flatMap((net, at) =>
      partsOf(net.width).map(({ low, width }) => ({
        width,
        value: BigInt.asUintN(width, row[at] >> BigInt(low)),
      })),
    );
    return renderFormat(formatOf(system), [{ value: BigInt(cycle), width: 32 }, ...values]);
  });
  return lines.join('');
}

class Stepper {
  private readonly names: NameSupply;
  private readonly memories: Map<string, Memory>;
  private readonly nets: Map<string, Net>;
  private readonly tables = new Map<string, Memory>();
  /** For each process, the copies of its variables. */
  private readonly copies: Map<string, Memory>[];

  constructor(
    private readonly system: ProcessSystem,
    private readonly program: Program,
    private readonly stimuli: bigint[][],
  ) {
    this.names = namesBeside(program);
    this.memories = memoriesByName(program);
    this.nets = new Map([...system.inputs, ...system.nets].map((net) => [net.name, net]));
    this.copies = system.machines.map(() => new Map());
    system.inputs.forEach(({ name, width }, at) => {
      const contents = toContents(stimuli.map((row) => BigInt.asUintN(width, row[at])));
      this.tables.set(
        name,
        this.memory(`${name}_stimuli`, width, Math.max(1, stimuli.length), contents),
      );
    });
  }

  build(): Program {
    const { program, system, names } = this;
    const bodies = program.functions.slice(1);
    const cycle = (): Parameter[] => [{ id: 'cycle', width: 32 }];
    const steps = bodies.map((body) => new Routine(body.name, cycle()));
    // Whoever watches a variable must be known before its process is written.
    const watch = this.writeWatcher(new Routine(names.fresh('show_outputs'), cycle()));
    for (const at of [...bodies.keys()].reverse()) this.writeStep(steps[at], bodies[at], at);
    const calls = steps.map((step, at): Func => ({
      ...{ ...step.finish(), inline: 'never' },
      ...(system.machines[at].location && { location: system.machines[at].location }),
    }));
    const main = new Routine(names.fresh(system.name), [], 32);
    if (this.stimuli.length > 0) {
      main.repeat(this.stimuli.length, (number) => {
        for (const func of [...calls, watch]) {
          main.code.location = func.location;
          main.call(func, [number]);
        }
      });
    }
    const top = main.finish(0);
    return linkProgram(
      { memories: program.memories, functions: [top, ...calls, ...bodies, watch] },
      [top.name],
    );
  }

  private memory(stem: string, width: number, depth = 1, contents: string[] = []): Memory {
    const memory = { name: this.names.fresh(stem), width, depth, contents };
    this.program.memories.push(memory);
    return memory;
  }

  /** Reads nets for the process with this number, which runs after those before it. */
  private readerFor(routine: Routine, reader: number): (name: string) => Operand {
    const array = (name: string): Memory => {
      const memory = this.memories.get(name)!;
      const owner = this.system.machines.findIndex(({ variables }) =>
        variables.some((it) => it.name === name),
      );
      if (owner >= reader) return memory;
      if (!this.copies[owner].has(name))
        this.copies[owner].set(name, this.memory(`${name}_seen`, memory.width, memory.depth));
      return this.copies[owner].get(name)!;
    };
    const signal = remembering((name): Operand => {
      const [net, table] = [this.nets.get(name), this.tables.get(name)];
      if (table) return routine.load(table, 'cycle');
      if (!net) return routine.load(array(name));
      return net.value ? evaluate(routine, net.value, { signal, array }) : constant(net.width, 0);
    });
    return signal;
  }

  private writeWatcher(routine: Routine): Func {
    const { code } = routine;
    const read = this.readerFor(routine, this.system.machines.length);
    const values = this.system.outputs.map(({ name }) => read(name));
    const changes = this.system.outputs.map(({ name, width }, at) => {
      const last = this.memory(`${name}_shown`, width);
      const differs = code.binary('ne', routine.load(last), values[at]);
      routine.store(last, values[at]);
      return differs;
    });
    routine.when(code.reduce('or', [code.binary('eq', 'cycle', 0), ...changes]), () => {
      const parts = values.flatMap((value) =>
        partsOf(code.widthOf(value)).map(({ low, width }) =>
          routine.fit(code.slice(value, low, width), width > 32 ? 64 : 32),
        ),
      );
      code.emit({
        opcode: 'print',
        format: formatOf(this.system),
        width: 0,
        operands: ['cycle', ...parts],
      });
    });
    return { ...routine.finish(), inline: 'never' };
  }

  private writeStep(routine: Routine, body: Func, number: number): void {
    const read = this.readerFor(routine, number);
    const own = new Map<string, Memory>();
    for (const access of operationsOf(body)
      .filter(isAccess)
      .filter(({ memory }) => this.nets.has(memory))) {
      if (!own.has(access.memory)) {
        own.set(
          access.memory,
          Object.assign(this.memory(`${access.memory}_now`, access.width), {
            owners: [routine.func.name],
          }),
        );
        routine.store(own.get(access.memory)!, read(access.memory));
      }
      access.memory = own.get(access.memory)!.name;
    }
    for (const [name, copy] of this.copies[number])
      routine.repeat(copy.depth, (index) =>
        routine.store(copy, routine.load(this.memories.get(name)!, index), index),
      );
    this.cutIntoCycles(body);
    routine.call(body);
  }

  /** Each block is a cycle. A call now runs the one that is due, and notes the next. */
  private cutIntoCycles(func: Func): void {
    const [entry, ...states] = func.blocks;
    const values = new ValueTable(func);
    const width = indexWidth(states.length);
    const numberOf = (label: string): number => states.findIndex((state) => state.label === label);
    const { name: memory } = this.memory(
      `${func.name}_state`,
      width,
      1,
      toContents([BigInt(numberOf(entry.terminator.targets[0]))]),
    );
    const ends = states.map((_, at) => {
      const end = newBlock(values.freshLabel('next'), { kind: 'return', targets: [] });
      new Builder(values, end.operations).emit({
        opcode: 'store',
        memory,
        width: 0,
        operands: [constant(1, 0), constant(width, at)],
      });
      return end;
    });
    for (const state of states) {
      state.terminator.targets = state.terminator.targets.map(
        (label) => ends[numberOf(label)].label,
      );
      delete state.tick;
      delete state.marks;
    }
    const operand = new Builder(values, entry.operations).emit({
      opcode: 'load',
      memory,
      width,
      operands: [constant(1, 0)],
    });
    const targets = states.map(({ label }) => label);
    entry.terminator = {
      kind: 'switch',
      operand,
      targets,
      cases: targets.slice(1).map((_, at) => String(at)),
    };
    Object.assign(func, {
      name: this.names.fresh(`${func.name}_cycle`),
      inline: 'always',
      blocks: [...func.blocks, ...ends],
    });
    pruneBlocks(func);
  }
}
