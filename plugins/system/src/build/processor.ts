/** The program of a processor's tile: its tasks in their static order and, on the host, the rest of `main`. */
import { TILE_ADDRESSES, type Boxes } from '@cosyra/bus';
import { linkProgram, namesBeside, Routine } from '@cosyra/firmware';
import { isPrimitive, LOOP_MARK, operationsOf, stemOf } from '@cosyra/ir';
import type { Func, MappedRegister, NameSupply, Operand, Program, Stream } from '@cosyra/ir';
import { tidy } from '@cosyra/transform';
import type { Firing, Phase } from '../firing/firing';
import type { Layout } from '../firing/layout';
import { Post, PROCESSOR_MAILBOX } from '../firing/post';

export interface Job {
  task: string;
  firing: Firing;
  stage: number;
  level: number;
}

export interface TileProgram {
  program: Program;
  /** The function in which each task fires. */
  units: Record<string, string>;
}

type Phases = Record<Phase, Func>;

export function tileProgram(
  stream: Stream,
  jobs: Job[],
  layout: Layout,
  isHost: boolean,
): TileProgram {
  const { host } = stream;
  const program = isHost
    ? structuredClone(host.program)
    : { top: host.loop, functions: [], memories: [] };
  program.functions = program.functions.filter(({ name }) => name !== host.loop);
  const names = namesBeside(program);
  const routine = new Routine(names.fresh(host.loop));
  const phases = jobs.map((job) => adopt(program, job, names));
  const post = new Post(
    program,
    names,
    PROCESSOR_MAILBOX,
    (channel, field) => layout.wires.get(channel)![field],
  );
  const own = isHost ? stream.channels : [];

  for (const channel of own.filter(({ from }) => from === undefined))
    post.sendOnly(routine, channel);
  if (isHost) routine.primitive('cosyra_mark', LOOP_MARK);
  if (jobs.length > 0) runSchedule(routine, stream, jobs, phases);
  for (const channel of own.filter(({ to }) => to === undefined)) {
    sleepUntil(routine, () => post.hasCome(routine, channel, 0));
    post.take(routine, channel, 0);
  }
  if (isHost) routine.primitive('cosyra_mark', LOOP_MARK);
  const schedule = routine.finish();
  tidy(schedule);
  return {
    program: linkProgram({ ...program, functions: [...program.functions, schedule] }, [
      program.top,
    ]),
    units: Object.fromEntries(jobs.map(({ task }, at) => [task, phases[at].fire.name])),
  };
}

/** In each round every task fires once, from the round of its stage on, until it has made its last firing. */
function runSchedule(routine: Routine, { tasks }: Stream, jobs: Job[], phases: Phases[]): void {
  const { code } = routine;
  const firstStage = Math.min(...jobs.map(({ stage }) => stage));
  const lastStage = Math.max(...jobs.map(({ stage }) => stage)) - firstStage;
  for (const { canBegin, begin } of phases) {
    sleepUntil(routine, () => routine.call(canBegin));
    routine.call(begin);
  }
  const isScaled = jobs.some(({ level }) => level > 0);
  if (isScaled) routine.primitive('cosyra_set_level', jobs.at(-1)!.level);
  const round = routine.local('round');
  const going = jobs.map(({ task }) => routine.local(`${task}_goes_on`, 1, 1));
  const turn = ({ task, level }: Job, at: number): void => {
    if (level !== jobs.at(at - 1)!.level) routine.primitive('cosyra_set_level', level);
    const fire = (): void => {
      sleepUntil(routine, () => routine.call(phases[at].canFire));
      const goesOn = routine.call(phases[at].fire);
      routine.primitive(
        'cosyra_mark',
        tasks.findIndex(({ name }) => name === task),
      );
      routine.store(going[at], goesOn);
      routine.when(code.not(goesOn), () => routine.call(phases[at].end));
    };
    const hasStarted = code.binary(
      'ule',
      routine.fit(jobs[at].stage - firstStage, 32),
      routine.load(round),
    );
    routine.when(code.binary('and', hasStarted, routine.load(going[at])), fire);
  };
  routine.while(
    () =>
      code.reduce(
        'or',
        going.map((flag) => routine.load(flag)),
      ),
    () => {
      jobs.forEach(turn);
      const now = routine.load(round);
      routine.store(
        round,
        code.binary('add', now, routine.fit(code.binary('ult', now, lastStage), 32)),
      );
    },
  );
  if (isScaled) routine.primitive('cosyra_set_level', 0);
}

/** The interrupt is lowered before the test is repeated, so that no packet comes unseen. */
function sleepUntil(routine: Routine, test: () => Operand): void {
  routine.while(
    () => routine.code.not(test()),
    () => {
      routine.primitive('cosyra_await');
      routine.primitive('cosyra_write', TILE_ADDRESSES.acknowledge, 0, 1);
    },
  );
}

/** Adds a task's functions and memories to the program, with its name in front of theirs. */
function adopt(program: Program, { task, firing }: Job, names: NameSupply): Phases {
  const { functions, memories } = structuredClone(firing.program);
  const renamed = (items: { name: string }[]) =>
    new Map(
      items.map(({ name }) => [
        name,
        isPrimitive(name) ? name : names.fresh(`${task}_${stemOf(name)}`),
      ]),
    );
  const [functionNames, memoryNames] = [renamed(functions), renamed(memories)];
  for (const operation of functions.flatMap(operationsOf)) {
    if ('memory' in operation) operation.memory = memoryNames.get(operation.memory)!;
    if (operation.opcode === 'call') operation.callee = functionNames.get(operation.callee)!;
  }
  for (const memory of memories) {
    memory.name = memoryNames.get(memory.name)!;
    if (memory.owners)
      memory.owners = memory.owners.flatMap((owner) => functionNames.get(owner) ?? []);
  }
  const phases = Object.entries(firing.phases).map(([phase, name]) => [
    phase,
    functions.find((func) => func.name === name)!,
  ]);
  for (const func of functions) func.name = functionNames.get(func.name)!;
  program.functions.push(...functions);
  program.memories.push(...memories);
  return Object.fromEntries(phases) as Phases;
}

export function tileAddresses({ inbox, outbox }: Boxes): MappedRegister[] {
  const { send, acknowledge, outboxLast } = TILE_ADDRESSES;
  return [
    {
      name: 'send',
      address: send,
      meaning: 'sends so many words of the outbox, and is 1 until they have left',
    },
    {
      name: 'acknowledge',
      address: acknowledge,
      meaning: 'lowers the interrupt, which rises when a packet has come',
    },
    {
      name: 'inbox',
      address: TILE_ADDRESSES.inbox,
      words: inbox,
      meaning: 'what packets have written',
    },
    { name: 'outbox', address: TILE_ADDRESSES.outbox, words: outbox, meaning: 'packets to send' },
    {
      name: 'outbox_last',
      address: outboxLast,
      words: outbox,
      meaning: 'the outbox, for the last word of a packet',
    },
  ];
}
