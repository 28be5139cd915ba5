/** What a process takes in hardware, from a synthesis of it alone. */
import { CheckError, InputError, type Context } from '@cosyra/core';
import { areaModelOf, type TargetOptions } from '@cosyra/firmware';
import { actionsIn, behavioursUnder, emptyDesign, estimateArea, functionNamed } from '@cosyra/ir';
import { callsIn, sumOf } from '@cosyra/ir';
import type { Action, Behaviour, Block, Design, Func, Processes } from '@cosyra/ir';

export interface Built {
  area: number;
  /** The clock cycles of a cycle of the source that begins with this action. */
  lengthAt(action?: Action): number;
}

/** Gives the reason if it cannot be built. */
export async function buildAlone(
  processes: Processes,
  process: Behaviour,
  context: Context<TargetOptions>,
): Promise<Built | string> {
  const { synthesis: name, clock } = context.options;
  const { alone, lines } = numbered(processes, process);
  const design: Design = { ...emptyDesign(process.name), processes: alone };
  const flow = await context.flow(name, { clock, dontCares: false });
  try {
    await flow.run(design);
  } catch (error) {
    if (error instanceof InputError || error instanceof CheckError) return error.message;
    throw error;
  }
  if (!design.functions || !design.synthesis || !design.hardware)
    throw new InputError(`the flow "${name}" does not make hardware of processes`);
  const lengths = stateLengths(design);
  return {
    area: estimateArea(design.hardware, areaModelOf(context)),
    lengthAt: (action) => lengths.get(`line${lines.get(action!)}`) ?? 1,
  };
}

/** A state is labelled with the line where it begins, so each action of the copy gets a line of its own. */
function numbered(
  processes: Processes,
  process: Behaviour,
): { alone: Processes; lines: Map<Action, number> } {
  const used = behavioursUnder(processes, [process]);
  const alone: Processes = JSON.parse(JSON.stringify({ top: process.name, behaviours: used }));
  const [originals, copies] = [used, alone.behaviours].map((behaviours) =>
    behaviours.flatMap(({ body }) => actionsIn(body)),
  );
  copies.forEach((action, at) => (action.location = { file: process.name, line: at + 1 }));
  return { alone, lines: new Map(originals.map((action, at) => [action, at + 1])) };
}

/** By the stem of their labels, the longest way from each state to the next. */
function stateLengths({ functions: program, synthesis }: Design): Map<string, number> {
  const lengthOf = ({ name }: Func, { label }: Block): number =>
    synthesis!.schedules[name][label].length;
  // The only callees are dividers, whose loop runs once for each bit.
  const ofCall = (callee: Func): number =>
    sumOf(callee.blocks, (block) => {
      const repeats = block.terminator.targets.includes(block.label);
      return lengthOf(callee, block) * (repeats ? (callee.parameters[0]?.width ?? 1) : 1);
    });
  const [{ callee }] = callsIn(functionNamed(program!, program!.top));
  const func = functionNamed(program!, callee);
  const blocks = new Map(func.blocks.map((block) => [block.label, block]));
  const known = new Map<Block, number>();
  const from = (block: Block): number => {
    if (known.has(block)) return known.get(block)!;
    known.set(block, 0);
    const calls = sumOf(block.operations, (operation) =>
      operation.opcode === 'call' ? ofCall(functionNamed(program!, operation.callee)) : 0,
    );
    const rest = block.terminator.targets.map((to) => blocks.get(to)!).filter(({ tick }) => !tick);
    known.set(block, lengthOf(func, block) + calls + Math.max(0, ...rest.map(from)));
    return known.get(block)!;
  };
  const lengths = new Map<string, number>();
  for (const block of func.blocks.filter(({ tick }) => tick)) {
    const [stem] = block.label.split('.');
    lengths.set(stem, Math.max(from(block), lengths.get(stem) ?? 0));
  }
  return lengths;
}
