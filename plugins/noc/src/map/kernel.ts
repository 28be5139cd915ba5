/** The part of the mapper that runs on every core: each job makes one layout, or advances the proof. */
import { FastRandom, type Kernel } from '@cosyra/solvers';
import { cool, stiffnesses, temperatureOf, type Annealer, type Heat } from './annealer';
import { BranchAndBound } from './branch-and-bound';
import { denseTables } from './dense-tables';
import { costOf, distanceOf, Layout, type Distance } from './layout';
import { cross, mirrorPart } from './offspring';
import type { Problem } from './problem';
import { ScalarSwaps } from './scalar-swaps';
import { SparseSwaps } from './sparse-swaps';
import { spectralStart } from './spectral-start';
import { VectorSwaps } from './vector-swaps';

export type Engine = 'simd' | 'scalar' | 'sparse';

export interface KernelInput {
  problem: Problem;
  engine: Engine;
  home: string;
}

export interface LayoutJob {
  seed: number;
  hot: Heat;
  cold: Heat;
  sweeps: number;
  /** Anneals on the square roots of the volumes first, so that light flows have a say before heavy ones freeze. */
  flattens: boolean;
  /** Where the annealing starts: anywhere, at the graph's shape, at a layout with one part mirrored, or at a cross of two. */
  origin: 'random' | 'spectral' | Int32Array[];
}

export interface ProofJob {
  path: number[];
  ceiling: number;
  nodes: number;
}

export type Job = LayoutJob | ProofJob;

export interface Candidate {
  slotOf: Int32Array;
  cost: number;
}

export interface Outcome {
  candidate?: Candidate;
  /** From a proof: where to go on from, or `complete`. */
  proof?: number[] | 'complete';
}

/** The heat from which a layout that was made for flattened volumes meets the true ones. */
const POLISH = { share: 0.12, quantile: 0.5 };

export const KERNEL_ADDRESS = { file: __filename, name: 'mappingKernel' };

export const mappingKernel: Kernel<KernelInput, Job[], Outcome[]> = (input) => {
  const { problem } = input;
  const distance = distanceOf(problem);
  const exact = openStage(input);
  let flat: Stage | undefined;
  const priced = (slotOf: Int32Array): Candidate => ({
    slotOf,
    cost: costOf(problem, distance, slotOf),
  });
  let prover: BranchAndBound | undefined;
  const perform = (job: Job, isStopped: () => boolean): Outcome => {
    if ('path' in job) {
      const { path, slotOf } = (prover ??= new BranchAndBound(problem)).search(
        job.path,
        job.ceiling,
        job.nodes,
      );
      return { proof: path ?? 'complete', ...(slotOf && { candidate: priced(slotOf) }) };
    }
    const random = new FastRandom(job.seed);
    const start = startOf(job, problem, distance, random, isStopped);
    if (!job.flattens) return { candidate: priced(exact(start, job, isStopped)) };
    flat ??= openStage({
      ...input,
      problem: {
        ...problem,
        sent: problem.sent.map(Math.sqrt),
        received: problem.received.map(Math.sqrt),
      },
    });
    const polish = { ...job, hot: POLISH, sweeps: Math.ceil(job.sweeps / 3) };
    return { candidate: priced(exact(flat(start, job, isStopped), polish, isStopped)) };
  };
  return (jobs, isStopped) => jobs.map((job) => perform(job, isStopped));
};

type Stage = (start: Int32Array, job: LayoutJob, isStopped: () => boolean) => Int32Array;

function openStage(input: KernelInput): Stage {
  const annealer = openAnnealer(input);
  const stiffness = stiffnesses(input.problem);
  return (start, { seed, hot, cold, sweeps }, isStopped) => {
    const [first, last] = [hot, cold].map((heat) => temperatureOf(heat, stiffness));
    annealer.load(start, seed);
    return cool(annealer, { hot: Math.max(first, last), cold: last, sweeps }, isStopped);
  };
}

export function openAnnealer({ problem, engine, home }: KernelInput): Annealer {
  if (engine === 'sparse') return new SparseSwaps(problem);
  const tables = denseTables(problem);
  return (
    (engine === 'simd' && VectorSwaps.open(home, problem, tables)) ||
    new ScalarSwaps(problem, tables)
  );
}

function startOf(
  { origin }: LayoutJob,
  problem: Problem,
  distance: Distance,
  random: FastRandom,
  isStopped: () => boolean,
): Int32Array {
  if (origin === 'random') return new Layout(problem).shuffle(random).slotOf;
  if (origin === 'spectral') return spectralStart(problem, random, isStopped);
  return origin.length === 1
    ? mirrorPart(problem, origin[0], random)
    : cross(problem, distance, origin, random);
}
