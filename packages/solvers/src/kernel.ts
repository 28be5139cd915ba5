/** The part of a solver that can run in any thread. */

/**
 * Does one job. The result must depend on the input and the job alone, not on earlier jobs. A long
 * job asks `isStopped` every few milliseconds and may then return anything, which is discarded.
 */
export type Step<Job, Result> = (job: Job, isStopped: () => boolean) => Result;

/** Called once in each thread. Inputs, jobs and results must survive `structuredClone`. */
export type Kernel<Input, Job, Result> = (
  input: Input,
) => Step<Job, Result> | Promise<Step<Job, Result>>;

/** Where a thread finds a kernel: a CommonJS module's absolute path, and the name of its export. */
export interface KernelAddress {
  file: string;
  name: string;
}

export async function openKernel<Job, Result>(
  { file, name }: KernelAddress,
  input: unknown,
): Promise<Step<Job, Result>> {
  const kernel = (require(file) as Record<string, Kernel<unknown, Job, Result> | undefined>)[name];
  if (!kernel) throw new TypeError(`${file} does not export the kernel '${name}'`);
  return kernel(input);
}
