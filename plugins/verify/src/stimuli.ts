/** Chooses the calls that the hardware is tried with, and runs them on the specification. */
import { CheckError, RANDOM, type Context, type Random } from '@cosyra/core';
import { allOnes, calleesFirst, functionNamed, Interpreter, operationsOf } from '@cosyra/ir';
import type { CallOptions, Func, Outcome, Program, Verification } from '@cosyra/ir';
import { CallTranslator, externalsOf, imagesOf, loadImages, randomImages } from './arrays';
import type { Images, Stimulus } from './arrays';
import { describeOverflow, flagsOf } from './overflow';

export interface StimulusOptions {
  stimuli: 'auto' | 'seed';
  calls: number;
  limit: number;
}

export interface ReferenceCall extends Outcome, Stimulus {
  /** The external memories afterwards. */
  left: Images;
  flags: Record<string, bigint>;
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
/** So many random calls may overflow, which tests the flag. */
const MOST_OVERFLOWS = 2;
/** Large arrays get fewer calls, down to `FEWEST_CALLS`, since the test bench holds all their words. */
const MOST_GIVEN_WORDS = 16384;
const FEWEST_CALLS = 4;

export function runSpecification(program: Program, context: Context<StimulusOptions>): Reference {
  const top = functionNamed(program, program.top);
  const { stimuli, calls } = context.options;
  const hasDriver = top.name !== 'main' && program.functions.some(({ name }) => name === 'main');
  const recorded = hasDriver && stimuli === 'auto' ? recordCalls(program, context) : [];
  if (recorded.length > 0) return runGiven(program, recorded, 'main', context);
  // A program starts once, and with its name as its only argument.
  if (top.name === 'main' && stimuli === 'auto')
    return runGiven(
      program,
      [{ operands: top.parameters.map((_, at) => BigInt(at === 0)), given: {} }],
      'none',
      context,
    );
  // A second call shows whether static variables keep their values.
  if (top.parameters.length === 0 && externalsOf(program).length === 0)
    return runGiven(
      program,
      new Array(Math.min(calls, 2)).fill({ operands: [], given: {} }),
      'none',
      context,
    );
  return runRandom(program, top, context);
}

function perform(
  program: Program,
  interpreter: Interpreter,
  stimulus: Stimulus,
  options: CallOptions,
): ReferenceCall {
  const externals = externalsOf(program);
  loadImages(interpreter, externals, stimulus.given);
  const outcome = interpreter.call(stimulus.operands, options);
  return {
    ...stimulus,
    ...outcome,
    left: imagesOf(interpreter, externals),
    flags: flagsOf(program, interpreter),
  };
}

function refuseOverflow(program: Program, interpreter: Interpreter, when: string): never {
  const { message, location } = describeOverflow(program, interpreter, when);
  throw new CheckError(message, location);
}

function runGiven(
  program: Program,
  lists: Stimulus[],
  stimuli: Reference['stimuli'],
  context: Context<StimulusOptions>,
): Reference {
  const { limit } = context.options;
  const interpreter = new Interpreter(program);
  const calls = lists.map((stimulus) => {
    const call = perform(program, interpreter, stimulus, { limit });
    if (call.flags.overflow) refuseOverflow(program, interpreter, 'as the program runs');
    if (call.finished) return call;
    const message = `${program.top} does not return within ${limit} blocks, so it cannot be verified; raise --set ${context.step}.limit, or use --skip ${context.step}`;
    throw new CheckError(message, functionNamed(program, program.top).location);
  });
  return { stimuli, calls, interpreter };
}

/** The arguments of main's first calls of the top function. */
function recordCalls(program: Program, context: Context<StimulusOptions>): Stimulus[] {
  const { limit } = context.options;
  const most = mostCalls(program, context);
  const translator = new CallTranslator(program);
  const driver = new Interpreter(program);
  const alone = new Interpreter(program);
  const lists: Stimulus[] = [];
  const watched = new Set(globalsOfTop(program));
  const onCall = (name: string, operands: bigint[]): void => {
    if (name !== translator.callee || lists.length >= most) return;
    for (const memory of watched) {
      if (driver.contents(memory).join() === alone.contents(memory).join()) continue;
      watched.delete(memory);
      const message = `main changes ${memory}, which ${program.top} uses; the hardware has its own copy, which only ${program.top} changes`;
      context.warn(message, functionNamed(program, 'main').location);
    }
    if (translator.hasArrays) translator.checkSeparation(operands, driver, alone, limit);
    else if (watched.size > 0) alone.call(operands, { limit });
    lists.push(translator.stimulusOf(operands, driver));
  };
  driver.call([1n], { entry: 'main', limit, onCall });
  return lists;
}

function mostCalls(program: Program, { options }: Context<StimulusOptions>): number {
  const words = externalsOf(program).reduce((sum, { depth }) => sum + depth, 0);
  return Math.min(options.calls, Math.max(FEWEST_CALLS, Math.floor(MOST_GIVEN_WORDS / words)));
}

function globalsOfTop(program: Program): string[] {
  const named = new Set(
    calleesFirst(program)
      .flatMap(operationsOf)
      .flatMap((operation) => ('memory' in operation ? [operation.memory] : [])),
  );
  return program.memories
    .filter(({ name, owners, external, port }) => !owners && !external && !port && named.has(name))
    .map(({ name }) => name);
}

/** Arguments with which the source is undefined or endless say nothing about the hardware, and are dropped. */
function runRandom(program: Program, top: Func, context: Context<StimulusOptions>): Reference {
  const wanted = mostCalls(program, context);
  const limit = context.options.limit * RANDOM_SHARE;
  const random = context.service(RANDOM);
  const interpreter = new Interpreter(program);
  const calls: ReferenceCall[] = [];
  let [overflows, refused]: [number, Outcome?] = [0];
  for (
    let tries = 0;
    calls.length < wanted && tries < TRIES_PER_CALL * context.options.calls;
    tries++
  ) {
    const isSmall = random.integer(0, 2) === 0;
    const operands = top.parameters.map(({ width }) => randomArgument(random, width, isSmall));
    const given = randomImages(externalsOf(program), random);
    const restore = interpreter.checkpoint();
    const call = perform(program, interpreter, { operands, given }, { limit, stopsAtFault: true });
    const isSurplus = call.flags.overflow && ++overflows > Math.min(MOST_OVERFLOWS, wanted - 1);
    if (call.finished && call.faults.length === 0 && !isSurplus) {
      calls.push(call);
    } else {
      refused = call;
      restore();
      context.count('discarded');
    }
  }
  if (calls.some(({ flags }) => !flags.overflow)) {
    const problem =
      overflows > 0 && describeOverflow(program, interpreter, 'with some random arguments');
    if (problem) context.warn(problem.message, problem.location);
    return { stimuli: 'seed', calls, interpreter };
  }
  if (overflows > 0) refuseOverflow(program, interpreter, 'with every usable random argument');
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
