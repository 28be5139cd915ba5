/** Optimises a task for a processor, or synthesises it. */
import type { Context } from '@cosyra/core';
import { synthesise, type Synthesised, type TargetOptions } from '@cosyra/firmware';
import { emptyDesign, type Stream, type StreamTask } from '@cosyra/ir';
import { kernelFiring, softwareFiring, type Firing, type KernelFiring } from './firing';
import type { Layout } from './layout';

export type CompiledKernel = Synthesised & Pick<KernelFiring, 'boxes'>;

/** By task, and then by the settings. What was synthesised to be priced is used again to be built. */
const KERNELS = new WeakMap<StreamTask, Map<string, CompiledKernel>>();

export async function compileSoftware(
  stream: Stream,
  task: StreamTask,
  layout: Layout,
  context: Context<unknown>,
): Promise<Firing> {
  const { program, phases } = softwareFiring(stream, task, layout);
  const design = { ...emptyDesign(task.name), functions: program };
  await (await context.flow('optimize-c', {})).run(design);
  return { program: design.functions, phases };
}

export async function compileKernel(
  stream: Stream,
  task: StreamTask,
  spare: number,
  context: Context<TargetOptions>,
): Promise<CompiledKernel> {
  const { clock, synthesis } = context.options;
  const key = JSON.stringify([clock, synthesis, spare]);
  const known = KERNELS.get(task) ?? new Map<string, CompiledKernel>();
  if (!known.has(key)) {
    const { program, boxes } = kernelFiring(stream, task);
    KERNELS.set(task, known.set(key, { ...(await synthesise(program, context, spare)), boxes }));
  }
  return known.get(key)!;
}
