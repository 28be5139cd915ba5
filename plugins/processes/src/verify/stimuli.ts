/** Chooses the typical inputs by which later passes profile a design and check their rewrites. */
import type { Context, Design } from '@cosyra/core';
import { elaborateProcesses, keepStimuli, ProcessInterpreter, stepsIn, sumOf } from '@cosyra/ir';
import { interpret, stimuliFor, type StimulusOptions } from './interpret';

/** Cycles times the design's steps, since each of those passes runs them again. */
const BUDGET = 2_000_000;
const [FEWEST_CYCLES, MOST_CYCLES] = [200, 2000];

export function runAndKeepStimuli(
  design: Design,
  context: Context<Partial<StimulusOptions>>,
): void {
  const system = elaborateProcesses(design.processes!);
  const affordable = Math.floor(
    BUDGET / sumOf(system.machines, ({ body }) => stepsIn(body).length),
  );
  const { vectors, cycles = Math.max(FEWEST_CYCLES, Math.min(MOST_CYCLES, affordable)) } =
    context.options;
  const stimuli = stimuliFor(system, { ...context, options: { vectors, cycles } });
  const { rows } = interpret(new ProcessInterpreter(system), stimuli, context);
  keepStimuli(
    design,
    rows.map((row) => row.slice(0, system.inputs.length)),
  );
}
