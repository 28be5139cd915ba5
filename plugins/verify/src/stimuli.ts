/** Chooses the calls that the hardware is tried with, and runs them on the specification. */
import { CheckError, RANDOM, type Context, type Random } from '@cosyra/core';
import { allOnes, calleesFirst, functionNamed, Interpreter, operationsOf } from '@cosyra/ir';
import type { Func, Outcome, Program, Verification } from '@cosyra/ir';

export interface StimulusOptions {
  stimuli: 'auto' | 'seed';
  calls: number;
  limit: number;
}

export interface ReferenceCall extends Outcome {
  operands: bigint[];
}

/** What the specification does on successive calls from power-up. */
export interface Reference {
  stimuli: Verification['stimuli'];
  calls: ReferenceCall[];
  interpreter: Interpreter;
}

/** Random arguments often make a loop run for ever, so each gets this share of the limit. */
const RANDOM_SHARE = 1 / 100;
const TRIES_PER_CALL = 8;

export function runSpecification(program: Program, context: Context<StimulusOptions>): Reference {
  const top = functionNamed(program, program.top);
  const { stimuli, calls } = context.options;
  const hasDriver = top.name !== 'main' && program.functions.some(({ name }) => name === 'main');
  const recorded = hasDriver && stimuli === 'auto' ? recordCalls(program, context) : [];
  if (recorded.length > 0) return runGiven(program, recorded, 'main', context);
  // A program starts once, and with its name as its only argument.
  if (top.name === 'main' && stimuli === 'auto')
    return runGiven(program, [top.parameters.map((_, at) => BigInt(at === 0))], 'none', context);
  // A second call shows whether static variables keep their values.
  if (top.parameters.length === 0)
    return runGiven(program, calls > 1 ? [[], []] : [[]], 'none', context);
  return runRandom(program, top, context);
}

function runGiven(
  program: Program,
  lists: bigint[][],
  stimuli: Reference['stimuli'],
  context: Context<StimulusOptions>,
): Reference {
  const { limit } = context.options;
  const interpreter = new Interpreter(program);
  const calls = lists.map((operands) => {
    const outcome = interpreter.call(operands, { limit });
    if (outcome.finished) return { ...outcome, operands };
    const message = `${program.top} does not return within ${limit} blocks, so it cannot be verified; raise --set ${context.step}.limit, or use --skip ${context.step}`;
    throw new CheckError(message, functionNamed(program, program.top).location);
  });
  return { stimuli, calls, interpreter };
}

/** The arguments of main's first calls of the top function. */
function recordCalls(program: Program, context: Context<StimulusOptions>): bigint[][] {
  const { calls: most, limit } = context.options;
  const driver = new Interpreter(program);
  const alone = new Interpreter(program);
  const lists: bigint[][] = [];
  const watched = new Set(globalsOfTop(program));
  const onCall = (name: string, operands: bigint[]): void => {
    if (name !== program.top || lists.length >= most) return;
    for (const memory of watched) {
      if (driver.contents(memory).join() === alone.contents(memory).join()) continue;
      watched.delete(memory);
      const message = `main changes ${memory}, which ${name} uses; the hardware has its own copy, which only ${name} changes`;
      context.warn(message, functionNamed(program, 'main').location);
    }
    if (watched.size > 0) alone.call(operands, { limit });
    lists.push(operands);
  };
  driver.call([1n], { entry: 'main', limit, onCall });
  return lists;
}

function globalsOfTop(program: Program): string[] {
  const named = new Set(
    calleesFirst(program)
      .flatMap(operationsOf)
      .flatMap((operation) => ('memory' in operation ? [operation.memory] : [])),
  );
  return program.memories
    .filter(({ name, owners }) => !owners && named.has(name))
    .map(({ name }) => name);
}

/** Arguments with which the source is undefined or endless say nothing about the hardware, and are dropped. */
function runRandom(program: Program, top: Func, context: Context<StimulusOptions>): Reference {
  const { calls: wanted, limit } = context.options;
  const random = context.service(RANDOM);
  const interpreter = new Interpreter(program);
  const calls: ReferenceCall[] = [];
  let refused: Outcome | undefined;
  for (let tries = 0; calls.length < wanted && tries < TRIES_PER_CALL * wanted; tries++) {
    const isSmall = random.integer(0, 2) === 0;
    const operands = top.parameters.map(({ width }) => randomArgument(random, width, isSmall));
    const restore = interpreter.checkpoint();
    const outcome = interpreter.call(operands, { limit: limit * RANDOM_SHARE });
    if (outcome.finished && outcome.faults.length === 0) {
      calls.push({ ...outcome, operands });
    } else {
      refused = outcome;
      restore();
      context.count('discarded');
    }
  }
  if (calls.length > 0) return { stimuli: 'seed', calls, interpreter };
  const message = `with every random argument, ${top.name} is undefined or does not return; add a main that calls it with valid ones`;
  throw new CheckError(message, top.location, refused?.faults);
}

function randomArgument(random: Random, width: number, isSmall: boolean): bigint {
  const kind = isSmall ? 0 : random.integer(0, 3);
  if (kind === 0) return random.bits(Math.min(width, 4));
  if (kind === 1)
    return [0n, 1n, allOnes(width), allOnes(width - 1), allOnes(width - 1) + 1n][
      random.integer(0, 4)
    ];
  return random.bits(kind === 2 ? random.integer(1, width) : width);
}
