/** Carries out a partition of a C program. */
import { CheckError, PROCESSOR_MODEL, type Context, type Design } from '@cosyra/core';
import { cyclesUnder, estimateCycles, runToEnd } from '@cosyra/firmware';
import {
  evaluatePartition,
  sumOf,
  type Partitioning,
  type ProcessorModel,
  type Program,
} from '@cosyra/ir';
import { buildAccelerator, type Accelerator } from './accelerator';
import { driveAccelerator, type Completion } from './driver';
import type { TargetOptions } from '@cosyra/firmware';

export interface SplitOptions extends TargetOptions {
  completion: Completion;
}

const MOST_ATTEMPTS = 6;

export async function splitProgram(design: Design, context: Context<SplitOptions>): Promise<void> {
  const { clock, processorClock = clock, completion } = context.options;
  const model = context.service(PROCESSOR_MODEL);
  const accelerator = await fitAccelerator(design, context);
  const driven = driveAccelerator(design.functions!, accelerator, completion);
  const program = await mergeBack(driven.program, context);
  const baseline = softwareCycles(
    await mergeBack(structuredClone(design.functions!), context),
    model,
  );
  const cycles = estimateCycles(program, model);
  design.hardware = accelerator.hardware;
  design.software = {
    clock,
    baseline: Math.round((baseline * processorClock) / clock),
    processors: [
      { name: 'software', model: model.name, clock: processorClock, ...driven, program, cycles },
    ],
  };
  context.metric('area', accelerator.entries.length > 0 ? accelerator.area : 0);
}

/** The parts can come to more than their sum. The partitioner then chooses again, with their areas corrected. */
async function fitAccelerator(
  design: Design,
  context: Context<SplitOptions>,
): Promise<Accelerator> {
  const partition = design.partition!;
  const limit = partition.limits?.area ?? Infinity;
  for (let attempt = 1; ; attempt++) {
    const { hardware, method } = partition.decision!;
    const built = new Set(Object.keys(hardware));
    let accelerator = await buildAccelerator(design.functions!, built, context);
    // Unrolling is the first thing to give up.
    if (accelerator.area > limit)
      accelerator = await buildAccelerator(design.functions!, built, context, 0);
    if (accelerator.area <= limit || accelerator.entries.length === 0) return accelerator;
    if (attempt === MOST_ATTEMPTS)
      throw new CheckError(
        `the area cannot be kept to ${limit} look-up tables; the last partition that was tried takes ${accelerator.area}`,
      );
    correctAreas(partition, accelerator.area, attempt);
    await context.pass(method).run(design);
    context.count('repartitioned');
  }
}

/** From the second attempt on, the error is taken to hold for every node, and with a margin. */
function correctAreas(partition: Partitioning, found: number, attempt: number): void {
  const { hardware } = partition.decision!;
  const base = partition.interfaceArea ?? 0;
  const expected = evaluatePartition(partition, hardware).area;
  const factor = (1.05 ** (attempt - 1) * Math.max(1, found - base)) / Math.max(1, expected - base);
  for (const { name, points } of partition.nodes) {
    if (attempt > 1 || Object.hasOwn(hardware, name))
      for (const point of points) point.area = Math.ceil(point.area * factor);
  }
}

/** Puts each extracted loop that stayed in software back into its function. */
async function mergeBack(program: Program, context: Context<SplitOptions>): Promise<Program> {
  const wishes = new Map(program.functions.map(({ name, inline }) => [name, inline]));
  for (const func of program.functions)
    func.inline =
      /_loop\d*(_\d+)?$/.test(func.name) && func.inline === 'never' ? 'always' : 'never';
  const design = {
    name: program.top,
    properties: ['memories-split'],
    annotations: {},
    functions: program,
  };
  await context.pass('inline').run(design);
  for (const func of program.functions) {
    if (wishes.get(func.name) === 'always') func.inline = 'always';
  }
  await context.pass('promote-memories').run(design);
  return program;
}

function softwareCycles(program: Program, model: ProcessorModel): number {
  const [cycles, { profile }] = [estimateCycles(program, model), runToEnd(program)];
  return sumOf(Object.keys(cycles), (name) => cyclesUnder(cycles[name], profile[name]));
}
