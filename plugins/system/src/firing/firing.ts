/** A task with its messages: the functions that a processor calls, or a kernel that never waits. */
import { KERNEL_RESULTS, LARGEST_BOX, type Boxes } from '@cosyra/bus';
import { linkProgram, namesBeside, Routine, type Value } from '@cosyra/firmware';
import { constant, functionNamed, sumOf } from '@cosyra/ir';
import type {
  Channel,
  Func,
  Memory,
  NameSupply,
  Operand,
  Parameter,
  Program,
  Stream,
  StreamTask,
} from '@cosyra/ir';
import {
  firingWords,
  isRepeated,
  MOST_SLOTS,
  packetWords,
  SLOT_BITS,
  type Layout,
  type Wires,
} from './layout';
import { kernelMailbox, Post, PROCESSOR_MAILBOX } from './post';

const PHASES = ['canBegin', 'begin', 'canFire', 'fire', 'end'] as const;

export type Phase = (typeof PHASES)[number];

export interface Firing {
  /** Each call of its top function runs the next phase, and returns one of `KERNEL_RESULTS`. */
  program: Program;
  /** The function of each phase. `fire` returns whether the task goes on. */
  phases: Record<Phase, string>;
}

export interface KernelFiring extends Firing {
  /** The names of the external memories. */
  boxes: Record<keyof Boxes, string>;
}

export function softwareFiring(stream: Stream, task: StreamTask, { wires }: Layout): Firing {
  const program = structuredClone(task.program);
  const names = namesBeside(program);
  const post = new Post(
    program,
    names,
    PROCESSOR_MAILBOX,
    (channel, field) => wires.get(channel)![field],
  );
  return new FiringBuilder(stream, task, program, names, post, []).build('never');
}

/** Addresses are its parameters, so that it can be synthesised before the tasks have their tiles. */
export function kernelFiring(stream: Stream, task: StreamTask): KernelFiring {
  const program = structuredClone(task.program);
  const names = namesBeside(program);
  const box = (role: string, width: number, words: number): Memory => ({
    ...{ name: names.fresh(role), width, contents: [], external: role },
    depth: Math.min(LARGEST_BOX, Math.max(2, words)),
  });
  const inbox = box(
    'inbox',
    32,
    sumOf(stream.channels, (it) => packetWords(stream, it) * (isRepeated(it) ? MOST_SLOTS : 1)),
  );
  const last = stream.channels.find(({ from, to }) => from === task.name && to === undefined)!;
  const outbox = box(
    'outbox',
    33,
    Math.max(firingWords(stream, task.name), packetWords(stream, last)),
  );
  program.memories.push(inbox, outbox);
  const post = new Post(program, names, kernelMailbox(inbox, outbox), (channel, field) =>
    parameterOf(stream, channel, field),
  );
  const parameters = settingsOf(stream, task).map(({ id, field }) => ({
    id,
    width: field === 'mask' ? SLOT_BITS : 32,
  }));
  const firing = new FiringBuilder(stream, task, program, names, post, parameters).build('always');
  return { ...firing, boxes: { inbox: inbox.name, outbox: outbox.name } };
}

export function kernelSettings(
  stream: Stream,
  task: StreamTask,
  { wires }: Layout,
): Record<string, number> {
  return Object.fromEntries(
    settingsOf(stream, task).map(({ id, channel, field }) => [id, wires.get(channel)![field]]),
  );
}

function parameterOf(stream: Stream, channel: Channel, field: keyof Wires): string {
  return `${field}${stream.channels.indexOf(channel)}`;
}

function settingsOf(
  stream: Stream,
  { name }: StreamTask,
): { id: string; channel: Channel; field: keyof Wires }[] {
  return stream.channels
    .filter(({ from, to }) => from === name || to === name)
    .flatMap((channel) => {
      const fields: (keyof Wires)[] =
        channel.to === name ? ['slots', 'mask', 'creditHead'] : ['slotsHead', 'mask', 'credit'];
      return fields
        .slice(0, isRepeated(channel) ? undefined : 1)
        .map((field) => ({ id: parameterOf(stream, channel, field), channel, field }));
    });
}

class FiringBuilder {
  private readonly inputs: Channel[];
  private readonly outputs: Channel[];
  private readonly count: Memory;

  constructor(
    private readonly stream: Stream,
    private readonly task: StreamTask,
    private readonly program: Program,
    private readonly names: NameSupply,
    private readonly post: Post,
    private readonly parameters: Parameter[],
  ) {
    const repeated = stream.channels.filter(isRepeated);
    this.inputs = repeated.filter(({ to }) => to === task.name);
    this.outputs = repeated.filter(({ from }) => from === task.name);
    this.count = this.register('firings', 32);
  }

  build(inline: Func['inline']): Firing {
    const { program, post, task } = this;
    const { channels } = this.stream;
    const first = channels.find(({ from, to }) => from === undefined && to === task.name)!;
    const last = channels.find(({ from, to }) => from === task.name && to === undefined)!;
    const define = (
      stem: string,
      resultWidth: number,
      body: (routine: Routine) => Value | void,
    ): Func => {
      const routine = new Routine(
        this.names.fresh(stem),
        structuredClone(this.parameters),
        resultWidth,
      );
      return {
        ...routine.finish(body(routine) ?? undefined),
        inline,
        ...(task.location && { location: task.location }),
      };
    };
    const phases: Record<Phase, Func> = {
      canBegin: define('can_begin', 1, (routine) => post.hasCome(routine, first, 0)),
      begin: define('begin', 0, (routine) => post.take(routine, first, 0)),
      canFire: define('can_fire', 1, (routine) => this.canFire(routine)),
      fire: define('fire', 1, (routine) => this.fire(routine)),
      end: define('end', 0, (routine) => post.sendOnly(routine, last)),
    };
    for (const memory of program.memories)
      if (task.scratch.includes(memory.name)) memory.owners = [phases.fire.name];
    functionNamed(program, program.top).inline = 'always';
    const top = this.stepper(phases, packetWords(this.stream, last));
    return {
      program: linkProgram(
        { ...program, functions: [...program.functions, ...Object.values(phases), top] },
        [top.name],
      ),
      phases: Object.fromEntries(
        PHASES.map((phase) => [phase, phases[phase].name]),
      ) as Firing['phases'],
    };
  }

  private register(stem: string, width: number): Memory {
    const memory = { name: this.names.fresh(stem), width, depth: 1, contents: [] };
    this.program.memories.push(memory);
    return memory;
  }

  private messageFor(routine: Routine, { distance = 0 }: Channel, firing: Operand): Operand {
    return distance > 0 ? routine.code.binary('sub', firing, distance) : firing;
  }

  private canFire(routine: Routine): Operand {
    const firing = routine.load(this.count);
    return routine.code.reduce('and', [
      constant(1, 1),
      ...this.inputs.map((channel) =>
        this.post.hasCome(routine, channel, this.messageFor(routine, channel, firing)),
      ),
      ...this.outputs.map((channel) => this.post.hasRoom(routine, channel, firing)),
    ]);
  }

  private fire(routine: Routine): Operand {
    const { post, program, inputs, outputs } = this;
    const firing = routine.load(this.count);
    for (const channel of inputs) {
      const take = (): void =>
        post.take(routine, channel, this.messageFor(routine, channel, firing));
      if (channel.distance) routine.when(routine.code.binary('ne', firing, 0), take);
      else take();
    }
    const goesOn = routine.call(functionNamed(program, program.top));
    const next = routine.code.binary('add', firing, 1);
    routine.store(this.count, next);
    if (inputs.length + outputs.length === 0) return goesOn;
    post.mailbox.open(routine);
    let words = 0;
    for (const channel of outputs) words = post.put(routine, channel, firing, words);
    for (const channel of inputs)
      words = post.putCredit(routine, channel, this.messageFor(routine, channel, next), words);
    post.mailbox.send(routine, words);
    return goesOn;
  }

  /** A test and what it permits are separate calls, since synthesis may move a load of the inbox in front of the test. */
  private stepper(phases: Record<Phase, Func>, lastWords: number): Func {
    const { waits, again, worked } = KERNEL_RESULTS;
    const routine = new Routine(
      this.names.fresh(`task_${this.task.name}`),
      structuredClone(this.parameters),
      32,
    );
    const phase = this.register('phase', 3);
    const number = (name?: Phase): Operand =>
      constant(3, name ? PHASES.indexOf(name) : PHASES.length);
    const run = (name: Phase): Operand =>
      routine.call(
        phases[name],
        this.parameters.map(({ id }) => id),
      );
    const leave = (next: Operand, result: number): void => {
      routine.store(phase, next);
      routine.return(result);
    };
    const test = (name: Phase, next: Phase) => () =>
      routine.when(run(name), () => leave(number(next), again));
    routine.choose(routine.load(phase), [
      test('canBegin', 'begin'),
      () => {
        run('begin');
        leave(number('canFire'), worked);
      },
      test('canFire', 'fire'),
      () =>
        leave(
          routine.code.select(run('fire'), number('canFire'), number('end')),
          worked + firingWords(this.stream, this.task.name),
        ),
      () => {
        run('end');
        leave(number(), worked + lastWords);
      },
      () => {},
    ]);
    return routine.finish(waits);
  }
}
