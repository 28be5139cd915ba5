/** Shrinks lowered processes by their sequential don't-cares. Every trace that the environment allows stays as it is. */
import { InputError, type Context, type Design } from '@cosyra/core';
import {
  acceptorsOf,
  elaborateProcesses,
  isRegister,
  type Acceptor,
  type Func,
  type ProcessSystem,
  type Program,
} from '@cosyra/ir';
import { BddOverflow } from '@cosyra/solvers';
import { tidyProcesses } from '@cosyra/transform';
import { Abstraction } from './abstraction';
import { findCareSets } from './care';
import { ProcessSimplifier } from './simplify';

export interface DontCareOptions {
  width: number;
  nodes: number;
}

/** All processes are traversed together. If that needs a smaller width, each is first taken alone at the full one. */
export function useDontCares(design: Design, context: Context<DontCareOptions>): void {
  const { width, nodes } = context.options;
  const system = elaborateProcesses(design.processes!);
  const environment = design.control
    ? acceptorsOf(design.control).filter(({ isAssumed }) => isAssumed)
    : [];
  const original = design.functions!;
  requireCycles(original);
  const attempt = (names: string[], widest: number): bigint | undefined => {
    const program = structuredClone(design.functions!);
    const functions = program.functions.filter(({ name }) => names.includes(name));
    try {
      const states = simplify(
        program,
        functions,
        system,
        environment,
        new Abstraction(program, functions, system, { widest, nodes }),
      );
      design.functions = program;
      return states;
    } catch (error) {
      if (error instanceof BddOverflow) return undefined;
      throw error;
    }
  };
  const attemptAny = (names: string[], widths: number[]): bigint | undefined =>
    widths.reduce<bigint | undefined>(
      (states, widest) => states ?? attempt(names, widest),
      undefined,
    );
  const all = original.functions.map(({ name }) => name).filter((name) => name !== original.top);
  let states = attempt(all, width);
  if (states === undefined && all.length > 1)
    for (const name of all) attemptAny([name], narrowing(width));
  states ??= attemptAny(all, narrowing(width).slice(1));
  if (states !== undefined) context.metric('reachableStates', Number(states));
  else if (design.functions === original)
    context.warn(
      `the controllers stay as they are, since their diagrams outgrow ${nodes} nodes`,
      system.location,
    );
  context.count('statesRemoved', blocksIn(original) - blocksIn(design.functions!));
}

function simplify(
  program: Program,
  functions: Func[],
  system: ProcessSystem,
  environment: Acceptor[],
  abstraction: Abstraction,
): bigint {
  const { sets, states } = findCareSets(abstraction, functions, system, environment);
  const registers = new Set(program.memories.filter(isRegister).map(({ name }) => name));
  const simplifier = new ProcessSimplifier(abstraction, sets, (name) => registers.has(name));
  for (const func of functions) simplifier.run(func);
  tidyProcesses(program, system);
  return states;
}

function narrowing(width: number): number[] {
  return [...new Set([width, width >> 1, 0])].sort((left, right) => right - left);
}

function blocksIn({ functions }: Program): number {
  return functions.reduce((count, { blocks }) => count + blocks.length, 0);
}

function requireCycles({ functions, top }: Program): void {
  const odd = functions.find(
    ({ name, blocks }) =>
      name !== top &&
      blocks.some(
        ({ tick, phis, operations }, at) =>
          phis.length > 0 || (at === 0 ? operations.length > 0 : !tick),
      ),
  );
  if (odd)
    throw new InputError(
      'use-dont-cares needs one block for each cycle; run it right after lower-processes',
      odd.location,
    );
}
