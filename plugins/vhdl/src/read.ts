import { InputError, type Context, type Design, type SourceFile } from '@cosyra/core';
import { checkProcesses, type Problem, type Processes } from '@cosyra/ir';
import type { Draft } from './draft';
import type { Unit } from './parse/syntax';
import { parseUnits } from './parse/units';
import { checkProcVhdl } from './procvhdl';
import { byCycles, clocksOf } from './time/cycles';
import { byEvents } from './time/events';
import { byMessages, passesMessages } from './time/messages';
import { NotClocked } from './time/symbolic';
import { Elaboration } from './translate/hierarchy';
import { Library } from './translate/library';

export interface ReadOptions {
  top?: string;
  define: string[];
  timing: 'auto' | 'cycles' | 'events' | 'procvhdl';
}

/** The most actions that a loop may unroll to: where a kept loop only costs cycles, and where it would cost exactness. */
const [SMALL_LOOP, LARGE_LOOP] = [400, 100_000];

function throwAny([first, ...others]: Problem[], file: string): void {
  if (first)
    throw new InputError(first.message, first.location ?? { file }, [
      ...(first.notes ?? []),
      ...others,
    ]);
}

/** What was read, as `annotations.vhdl` keeps it for `emit-vhdl`. */
export interface Source {
  files: SourceFile[];
  options: ReadOptions;
}

type Reading = Pick<Context<ReadOptions>, 'options' | 'warn'>;

export function readVhdl(files: SourceFile[], design: Design, context: Context<ReadOptions>): void {
  const { processes } = compile(files, context);
  const { top, define, timing } = context.options;
  Object.assign(design, { name: processes.top, processes });
  design.annotations.vhdl = {
    files: files.map(({ path, text }) => ({ path, text })),
    options: { ...(top !== undefined && { top }), define, timing },
  };
}

export interface Compiled {
  /** For each file. */
  units: Unit[][];
  draft: Draft;
  processes: Processes;
}

export function compile(files: SourceFile[], context: Reading): Compiled {
  const { top, define, timing } = context.options;
  const [{ path: file }] = files;
  const parsed = files.map(parseUnits);
  const units = parsed.flat();
  const library = new Library(units);
  const elaborate = (budget: number): Draft =>
    new Elaboration(library, library.top(top, { file }), budget, { file }).run(define);
  const draft = elaborate(SMALL_LOOP);
  for (const { message, location } of draft.warnings) context.warn(message, location);
  if (timing === 'procvhdl') {
    const { errors, warnings } = checkProcVhdl(units, draft);
    for (const { message, location } of warnings) context.warn(message, location);
    throwAny(errors, file);
  }
  const timed = passesMessages(draft)
    ? byMessages(draft)
    : (tryCycles(draft, elaborate, context) ?? byEvents(draft, timing === 'procvhdl'));
  // Unset fields are dropped, as they would be in a stored design.
  const processes = JSON.parse(JSON.stringify(timed)) as Processes;
  throwAny(checkProcesses(processes), file);
  return { units: parsed, draft, processes };
}

function tryCycles(
  draft: Draft,
  elaborate: (budget: number) => Draft,
  context: Reading,
): Processes | undefined {
  const { timing } = context.options;
  // Events cannot take an `after`, but plain logic can do without it.
  const suits = clocksOf(draft).length > 0 || draft.delays.length > 0;
  if (timing !== 'cycles' && (timing !== 'auto' || !suits)) return undefined;
  try {
    const processes = byCycles(draft.hasKeptLoop ? elaborate(LARGE_LOOP) : draft);
    const [delay] = draft.delays;
    if (delay)
      context.warn("'after' is left out, which is right if all delays end within the cycle", delay);
    const untimed = processes.behaviours.at(-1)!.connections!.find(({ isUntimed }) => isUntimed);
    if (untimed)
      context.warn(
        'arithmetic outside a clocked process is not timed; check the clock with synthesize=true',
        untimed.location,
      );
    return processes;
  } catch (error) {
    if (!(error instanceof NotClocked) || timing === 'cycles') throw error;
    if (clocksOf(draft).length > 0)
      context.warn(
        `${error.message}; so the design is timed by events, and its clock is an ordinary input`,
        error.location,
      );
    return undefined;
  }
}
