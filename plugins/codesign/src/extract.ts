/**
 * Finds the hot subprograms and loops of a C program, and keeps each as a function that can take
 * either side. After Eles, Peng and Doboli, for whom the whole program is one process.
 */
import { InputError } from '@cosyra/core';
import { closeProgram, Load, namesBeside, outputFunctions } from '@cosyra/firmware';
import { adviseName, calleesFirst, callsIn, ControlFlow, findLoops, isConstant } from '@cosyra/ir';
import { isWiring, locationOf, operationsOf, replaceUses, sameOperand } from '@cosyra/ir';
import type { Func, Loop, Program } from '@cosyra/ir';
import { outlineRegion, tidy } from '@cosyra/transform';

export interface ExtractOptions {
  share: number;
  nested: boolean;
  veto: string[];
}

export interface KeepOptions extends Omit<ExtractOptions, 'nested'> {
  keep: string[];
}

/** A call costs more than a function of fewer operations. */
const FEWEST_OPERATIONS = 24;

/** Has the inliner leave the hot functions alone. Returns how many. */
export function keepSubprograms(program: Program, { share, veto, keep }: KeepOptions): number {
  closeProgram(program);
  const load = new Load(program);
  const kept = new Set<string>();
  for (const func of calleesFirst(program)) {
    const isLarge = operationsOf(func).filter((it) => !isWiring(it)).length > FEWEST_OPERATIONS;
    // A small function that leads to several hot ones is a narrower door to the hardware than they are.
    const isDoor =
      new Set(
        callsIn(func)
          .map(({ callee }) => callee)
          .filter((name) => kept.has(name)),
      ).size > 1;
    const isWanted =
      !func.inline &&
      !veto.includes(func.name) &&
      (isLarge || isDoor) &&
      load.shareOf(func) >= share;
    if (!isWanted && !keep.includes(func.name)) continue;
    func.inline = 'never';
    kept.add(func.name);
  }
  return kept.size;
}

/** Returns how many loops it made functions of. */
export function extractLoops(
  program: Program,
  options: ExtractOptions,
  functions: string[],
): number {
  passConstants(program);
  const [load, names, printing] = [
    new Load(program),
    namesBeside(program),
    outputFunctions(program),
  ];
  const known = [...functions];
  const chosen = calleesFirst(program).flatMap((func) => {
    const loops = findLoops(new ControlFlow(func));
    const taken: { func: Func; header: string; name: string }[] = [];
    const named = loops.map((loop) => ({
      loop,
      name: names.fresh(`${func.name}_loop${locationOf(loop)?.line ?? ''}`),
    }));
    for (const { loop, name } of named.reverse()) {
      known.push(name);
      if (options.veto.includes(name) || !canLeave(loop, printing)) continue;
      if (load.shareOf(func, loop.blocks) < options.share) continue;
      if (!options.nested && taken.some(({ header }) => loop.labels.has(header))) continue;
      taken.unshift({ func, header: loop.header.label, name });
    }
    return taken;
  });
  const unknown = options.veto.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      `there is no function or loop '${unknown}' to veto; ${adviseName(unknown, known)}`,
    );
  // An outer loop comes first, so an inner one is by then in the function that was made of it.
  const homes = new Map(program.functions.map((func) => [func, [func]]));
  for (const { func, header, name } of chosen) {
    const home = homes
      .get(func)!
      .findLast(({ blocks }) => blocks.some(({ label }) => label === header))!;
    const loop = findLoops(new ControlFlow(home)).find((each) => each.header.label === header)!;
    const location = locationOf(loop);
    const child = outlineRegion(program, home, loop.blocks, name, names);
    homes.get(func)!.push(Object.assign(child, { inline: 'never' }, location && { location }));
  }
  program.functions.forEach(tidy);
  return chosen.length;
}

function canLeave({ blocks, labels }: Loop, printing: Set<string>): boolean {
  const prints = blocks
    .flatMap(({ operations }) => operations)
    .some((it) => it.opcode === 'print' || (it.opcode === 'call' && printing.has(it.callee)));
  return (
    !prints && blocks.some(({ terminator }) => terminator.targets.some((to) => !labels.has(to)))
  );
}

/** A parameter that every caller gives the same constant, such as an array's address, need not cross the bus. */
function passConstants(program: Program): void {
  for (const func of calleesFirst(program).reverse()) {
    const calls = program.functions.flatMap(callsIn).filter(({ callee }) => callee === func.name);
    for (let at = calls.length > 0 ? func.parameters.length - 1 : -1; at >= 0; at--) {
      const given = calls[0].operands[at];
      if (!isConstant(given) || !calls.every(({ operands }) => sameOperand(operands[at], given)))
        continue;
      replaceUses(func, new Map([[func.parameters.splice(at, 1)[0].id, given]]));
      for (const { operands } of calls) operands.splice(at, 1);
    }
    tidy(func);
  }
}
