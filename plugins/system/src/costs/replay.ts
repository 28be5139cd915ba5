/** Runs the tasks in turn on the program's own data, to see what a firing takes on average. */
import { KERNEL_RESULTS, TILE_ADDRESSES } from '@cosyra/bus';
import { estimateCycles, linkProgram, namesBeside, Routine } from '@cosyra/firmware';
import { Interpreter, isPrimitive, profileCycles } from '@cosyra/ir';
import type { ProcessorModel, Program, Stream } from '@cosyra/ir';
import type { CompiledKernel } from '../firing/compile';
import type { Firing } from '../firing/firing';
import type { Layout } from '../firing/layout';
import { Post, PROCESSOR_MAILBOX } from '../firing/post';

/** Of one firing, on average. */
export interface SoftwareCost {
  /** The processor's own. */
  cycles: number;
  accesses: number;
}

export interface Replay extends SoftwareCost {
  /** For each call of the task's top function, what it read from the inbox: indices and words in turn. */
  calls: number[][];
}

/** The calls that come before the first firing. */
const OPENING_CALLS = 2;

/** The layout must have all tasks on one tile. */
export function replaySoftware(
  stream: Stream,
  firings: Firing[],
  layout: Layout,
  model: ProcessorModel,
): Replay[] {
  const inbox = new Uint32Array(layout.boxes[0].inbox);
  new Player(openingOf(stream, layout), inbox, model).call();
  const players = firings.map(({ program }) => new Player(program, inbox, model));
  const callTwice = (player: Player): boolean =>
    player.call() === KERNEL_RESULTS.again && player.call() !== undefined;
  players.forEach(callTwice);
  for (const { cost } of players) Object.assign(cost, { cycles: 0, accesses: 0 });
  for (
    let iteration = 0;
    iteration < Math.max(1, stream.iterations) && players.every(callTwice);
    iteration++
  );
  return players.map(({ cost, calls }) => {
    const count = firingsIn(calls);
    return { cycles: cost.cycles / count, accesses: cost.accesses / count, calls };
  });
}

function firingsIn(calls: number[][]): number {
  return Math.max(1, (calls.length - OPENING_CALLS) / 2);
}

/** The kernel's mean cycles for the two calls of a firing. */
export function replayKernel(
  { program, synthesis, boxes }: CompiledKernel,
  settings: number[],
  { calls }: Replay,
): number {
  const interpreter = new Interpreter(program);
  const play = (reads: number[]): void => {
    for (let at = 0; at < reads.length; at += 2)
      interpreter.setContents(boxes.inbox, [BigInt(reads[at + 1])], reads[at]);
    interpreter.call(settings.map(BigInt));
  };
  const cyclesSoFar = (): number => profileCycles(program, synthesis, interpreter.profile()).cycles;
  calls.slice(0, OPENING_CALLS).forEach(play);
  const opening = cyclesSoFar();
  calls.slice(OPENING_CALLS).forEach(play);
  return (cyclesSoFar() - opening) / firingsIn(calls);
}

/** The host, as far as the messages that start the tasks. */
function openingOf(stream: Stream, { wires }: Layout): Program {
  const program = structuredClone(stream.host.program);
  const post = new Post(
    program,
    namesBeside(program),
    PROCESSOR_MAILBOX,
    (channel, field) => wires.get(channel)![field],
  );
  const routine = new Routine(stream.host.loop);
  for (const channel of stream.channels)
    if (channel.from === undefined) post.sendOnly(routine, channel);
  routine.primitive('cosyra_await');
  const functions = [
    ...program.functions.filter(({ name }) => name !== stream.host.loop),
    routine.finish(),
  ];
  return linkProgram({ ...program, functions }, [program.top]);
}

/** A processor whose packets arrive at once. */
class Player {
  readonly cost: SoftwareCost = { cycles: 0, accesses: 0 };
  readonly calls: number[][] = [];
  private readonly interpreter: Interpreter;
  private readonly outbox: { word: number; isLast: boolean }[] = [];

  constructor(
    private readonly program: Program,
    private readonly inbox: Uint32Array,
    model: ProcessorModel,
  ) {
    const cycles = estimateCycles(program, model);
    // A processor calls the phases itself.
    for (const label of Object.keys(cycles[program.top])) cycles[program.top][label] = 0;
    const suspending = new Set(program.functions.map(({ name }) => name));
    this.interpreter = new Interpreter(program, {
      cycles,
      suspending,
      isRequest: isPrimitive,
      isPreemptive: false,
    });
  }

  /** Returns nothing if the program exits or waits. */
  call(): number | undefined {
    const reads: number[] = [];
    const coroutine = this.interpreter.start(this.program.top, Infinity);
    let step = coroutine.next();
    for (; !step.done && step.value[0] !== 'cosyra_await'; this.cost.accesses++) {
      const [, address, index, word] = step.value;
      if (address === TILE_ADDRESSES.inbox) reads.push(index!, this.inbox[index!]);
      else if (word !== undefined) this.write(address!, index!, word);
      step = coroutine.next(address === TILE_ADDRESSES.inbox ? reads.at(-1)! : 0);
    }
    this.cost.cycles += this.interpreter.takeProgress().cycles;
    this.calls.push(reads);
    return step.done && !step.value.exited ? Number(step.value.result) : undefined;
  }

  private write(address: number, index: number, word: number): void {
    if (address !== TILE_ADDRESSES.send) {
      this.outbox[index] = { word, isLast: address === TILE_ADDRESSES.outboxLast };
      return;
    }
    let place: number | undefined;
    for (const flit of this.outbox.slice(0, word)) {
      if (place === undefined) place = flit.word;
      else this.inbox[place++] = flit.word;
      if (flit.isLast) place = undefined;
    }
  }
}
