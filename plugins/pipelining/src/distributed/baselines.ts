/** The two methods that Ahmed's thesis measures itself against. */
import { isLibrary } from '@cosyra/architecture';
import { definePass, InputError } from '@cosyra/core';
import { linkPrice } from '@cosyra/ir';
import type { Design, LinkType, Platform, ScheduledTransfer } from '@cosyra/ir';
import { TIMEOUT_OPTION, transferEntry, watchClock } from '@cosyra/timetable';
import { leastBy } from '../range';
import { DECLARATION, Demand, smallerOf } from './demand';
import { buildHypercube } from './hypercube';
import { PartitionSearch, type Partition } from './partition';
import { adoptSynthesis, findWire, writeStages } from './platform';
import type { Synthesis } from './synthesis';

/** The search recurses over the tasks, and tries each partition in time that grows with their cube. */
const MOST_TASKS = 1000;

export const hypercubeSynthesis = definePass<{ timeout?: number }>({
  name: 'hypercube-synthesis',
  summary:
    "Levman's method, a baseline of distributed-memory: balances a hypercube's load, and retimes it.",
  ...DECLARATION,
  options: { type: 'object', properties: { timeout: TIMEOUT_OPTION } },
  run(design, context) {
    const checkClock = watchClock('hypercube-synthesis', context.options.timeout);
    const demand = new Demand(design, 'hypercube-synthesis', findWire);
    const synthesis = demand.meet((period, areaLimit) => {
      let best: Synthesis | undefined;
      for (const seed of demand.processorsWithin(areaLimit))
        best = smallerOf(
          best,
          buildHypercube(demand.workload, period, seed, best?.area ?? areaLimit, checkClock),
        );
      return best;
    });
    adoptSynthesis(design, synthesis, demand, context);
  },
});

export const branchAndRetime = definePass<{ iterations: number }>({
  name: 'branch-and-retime',
  summary:
    "Chatha and Vemuri's method, a baseline of distributed-memory: one processor and cores on a bus, by branch and bound.",
  ...DECLARATION,
  honours: [...DECLARATION.honours, 'contention'],
  options: {
    type: 'object',
    properties: {
      iterations: {
        type: 'integer',
        minimum: MOST_TASKS + 1,
        default: 1_000_000,
        description:
          "The most steps for each processor type. The metric 'exhausted' tells whether they were enough.",
      },
    },
  },
  run(design, context) {
    const demand = new Demand(design, 'branch-and-retime', findBus);
    const { tasks, graphOf } = demand.problem;
    if (tasks.length > MOST_TASKS)
      throw new InputError(
        `branch-and-retime takes at most ${MOST_TASKS} tasks, not ${tasks.length}; use distributed-memory`,
        graphOf[0].location,
      );
    const { iterations } = context.options;
    let isComplete = true;
    const partition = demand.meet((period, areaLimit) => {
      let best: Partition | undefined;
      for (const processor of demand.processorsWithin(areaLimit)) {
        const most = best?.area ?? areaLimit;
        const search = new PartitionSearch(demand.workload, period, processor, most, iterations);
        best = smallerOf(best, search.run());
        context.count('steps', search.steps);
        isComplete &&= search.steps <= iterations;
      }
      return best;
    });
    adoptPartition(design, partition, demand);
    context.metric('cores', partition.elements.length - 1);
    context.metric('exhausted', Number(isComplete));
  },
});

/** The library's own link, or else the cheapest that can join any number. An ideal one is used as a bus too. */
function findBus(library: Platform, pass: string): LinkType {
  const { links, linkTypes } = library;
  const bus =
    linkTypes.find(({ name }) => name === links[0]?.type) ??
    leastBy(
      linkTypes.filter(({ kind, ports, limit }) => kind !== 'network' && !ports && limit !== 0),
      (type) => linkPrice(type, 2),
    );
  if (bus && isLibrary(library)) return bus;
  throw new InputError(
    `${pass} puts all its parts on one bus, so it needs a library with a link type that has no 'ports', and no processors`,
    linkTypes[0]?.location,
  );
}

function adoptPartition(design: Design, partition: Partition, demand: Demand): void {
  const { library, wire } = demand;
  const counts = library.processorTypes.map(() => 0);
  const processors = partition.elements.map(({ type }) => {
    const { name } = library.processorTypes[type];
    return { name: `${name}.${counts[type]++}`, type: name };
  });
  const isBought = library.links.length === 0 && processors.length > 1;
  const links = isBought ? [{ name: `${wire.name}-0`, type: wire.name }] : library.links;
  const implementation = writeStages(partition, processors, demand);
  const transfers = implementation.tasks.flatMap(({ start }, task) =>
    transfersInto(task, start, partition, demand, links[0]?.name),
  );
  design.platform = { ...library, processors, links };
  design.implementations = [{ ...implementation, ...(transfers.length > 0 && { transfers }) }];
}

/** They follow one another, and the last ends as the task starts. */
function transfersInto(
  task: number,
  taskStart: number,
  { hosts, delays }: Partition,
  { problem }: Demand,
  bus: string,
): ScheduledTransfer[] {
  const { precedence, volumes } = problem;
  let start = taskStart;
  return [...precedence.edgesInto(task)].flatMap((edge) => {
    if (volumes[edge] === 0 || hosts[precedence.sources[edge]] === hosts[task]) return [];
    const end = start;
    start = Math.max(0, end - delays[edge]);
    return transferEntry(problem, { edge, link: 0, start, end }, bus);
  });
}
