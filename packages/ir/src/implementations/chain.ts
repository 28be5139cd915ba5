/** Explains a valid schedule: why does this task end no sooner? */
import { isSameTime } from './time';
import { groupByResource, type TaskRun, type Timeline, type TransferRun } from './timeline';

export type Run = TaskRun | TransferRun;

export interface ChainStep {
  run: Run;
  /**
   * Why it starts no sooner: it needs the result of the step before, or it waits for that step to
   * free the resource. Nothing holds up the first step but its release or the scheduler's choice.
   */
  waitsFor?: 'data' | 'resource';
}

/**
 * The runs that lead up to `last`, each starting just as the one before it ends. `buses` names the
 * links that carry one transfer at a time.
 */
export function findBindingChain(
  timeline: Timeline,
  last: TaskRun,
  buses: ReadonlySet<string>,
): ChainStep[] {
  const inputs = findLatestInputs(timeline);
  const holders = findEarlierHolders([
    ...timeline.tasks,
    ...timeline.transfers.filter(({ resource }) => buses.has(resource)),
  ]);
  const chain = new Map<Run, ChainStep>();
  // Runs too short to tell their ends apart could otherwise wait for one another in a circle.
  const binds = (run: Run, earlier?: Run) =>
    earlier !== undefined && !chain.has(earlier) && isSameTime(earlier.end, run.start);
  for (let run: Run | undefined = last; run;) {
    const step: ChainStep = { run };
    chain.set(run, step);
    const input: Run | undefined = 'sender' in run ? run.sender : inputs.get(run);
    if (binds(run, input)) step.waitsFor = 'data';
    else if (binds(run, holders.get(run))) step.waitsFor = 'resource';
    run = step.waitsFor && (step.waitsFor === 'data' ? input : holders.get(run));
  }
  return [...chain.values()].reverse();
}

/** For each task, the predecessor or the transfer that ends last. */
function findLatestInputs({ tasks, transfers }: Timeline): Map<Run, Run> {
  const latest = new Map<Run, Run>();
  const offer = (receiver: Run, input: Run) => {
    if (input.end > (latest.get(receiver)?.end ?? -1)) latest.set(receiver, input);
  };
  const graphs = [...new Set(tasks.map(({ graph }) => graph))];
  const runsOf = new Map(graphs.map((graph) => [graph, new Map<string, Run>()]));
  for (const run of tasks) runsOf.get(run.graph)!.set(run.task.name, run);
  for (const transfer of transfers) offer(transfer.receiver, transfer);
  for (const [{ edges }, runs] of runsOf) {
    for (const { from, to } of edges) offer(runs.get(to)!, runs.get(from)!);
  }
  return latest;
}

/** For each run, the one that held its resource before it. */
function findEarlierHolders(runs: Run[]): Map<Run, Run> {
  const holders = new Map<Run, Run>();
  for (const group of groupByResource(runs.filter(({ start, end }) => end > start)).values()) {
    for (let index = 1; index < group.length; index++) holders.set(group[index], group[index - 1]);
  }
  return holders;
}
