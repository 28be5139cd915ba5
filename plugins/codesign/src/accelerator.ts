/** The hardware's side of a partitioned program: one module behind AXI4-Lite, which runs any of its entries. */
import { wrapWithAxiLite, type Field } from '@cosyra/bus';
import type { Context } from '@cosyra/core';
import { areaModelOf, linkProgram, namesBeside, Routine, synthesise } from '@cosyra/firmware';
import {
  callsIn,
  constant,
  estimateArea,
  indexWidth,
  isAccess,
  isRegister,
  operationsOf,
} from '@cosyra/ir';
import type { Func, Hardware, Memory, Program } from '@cosyra/ir';
import { constantTables } from '@cosyra/transform';
import type { TargetOptions } from '@cosyra/firmware';

export interface Accelerator {
  hardware: Hardware;
  area: number;
  /** The functions that software calls, in the order of their commands. */
  entries: Func[];
  /** The result and the arguments. */
  registers: Field[];
  /** Where software finds each shared memory, by its name in the program. */
  windows: Map<string, Field>;
}

export const COMMAND = 'command';

export function argumentName(position: number): string {
  return `argument${position}`;
}

export async function buildAccelerator(
  program: Program,
  built: Set<string>,
  context: Context<TargetOptions>,
  spare?: number,
): Promise<Accelerator> {
  const software = program.functions.filter(({ name }) => !built.has(name));
  const called = new Set(software.flatMap(callsIn).map(({ callee }) => callee));
  const entries = program.functions.filter(({ name }) => built.has(name) && called.has(name));
  const top = dispatcher(namesBeside(program).fresh(`${program.top}_accelerator`), entries);
  const side = linkProgram({ ...program, functions: [...program.functions, top] }, [top.name]);
  // Merges what was extracted back into its parent.
  for (const func of side.functions) if (func.inline === 'never') delete func.inline;

  const tables = constantTables(program);
  const touched = new Set(
    software
      .flatMap(operationsOf)
      .filter(isAccess)
      .map(({ memory }) => memory),
  );
  const shared = side.memories.filter(({ name }) => touched.has(name) && !tables.has(name));
  const contents = new Map(shared.map((memory) => [memory.name, memory.contents]));
  shared.forEach((memory) => share(memory, side));
  const [core] = (await synthesise(side, context, spare)).hardware.modules;
  const { modules, fields } = wrapWithAxiLite(core, program.top);
  const windows = new Map<string, Field>();
  for (const { name, origin } of core.externalMemories ?? []) {
    modules[0].memories.find((ram) => ram.name === name)!.contents = contents.get(origin!)!;
    windows.set(
      origin!,
      fields.find((field) => field.stride && field.name === name)!,
    );
  }
  const hardware = { top: program.top, modules: [...modules, core] };
  const registers = fields.filter(({ stride }) => !stride);
  return {
    hardware,
    area: estimateArea(hardware, areaModelOf(context)),
    entries,
    registers,
    windows,
  };
}

function dispatcher(name: string, entries: Func[]): Func {
  const count = Math.max(0, ...entries.map(({ parameters }) => parameters.length));
  const parameters = Array.from({ length: count }, (_, at) => ({
    id: argumentName(at),
    width: Math.max(...entries.map((entry) => entry.parameters[at]?.width ?? 0)),
  }));
  const command = entries.length > 1 ? [{ id: COMMAND, width: indexWidth(entries.length) }] : [];
  const resultWidth = Math.max(0, ...entries.map((entry) => entry.resultWidth));
  const routine = new Routine(name, [...command, ...parameters], resultWidth);
  const arms = entries.map((entry) => () => {
    const result = routine.call(
      entry,
      entry.parameters.map((_, at) => argumentName(at)),
    );
    routine.return(entry.resultWidth > 0 ? result : 0);
  });
  if (arms.length > 0) routine.choose(COMMAND, arms);
  return routine.finish();
}

/** The wrapper holds it, as a RAM even if it has one word. */
function share(memory: Memory, { functions }: Program): void {
  if (isRegister(memory)) {
    for (const access of functions.flatMap(operationsOf).filter(isAccess))
      if (access.memory === memory.name) access.operands[0] = constant(1, 0);
  }
  Object.assign(memory, { external: memory.name, depth: Math.max(2, memory.depth), contents: [] });
  delete memory.owners;
  delete memory.partition;
}
