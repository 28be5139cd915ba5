/** Seeded libraries for experiments, with parts like those that Liu, Kuang and Hsiao's tables imply. */
import { surveyProblem } from '@cosyra/architecture';
import { definePass, InputError, RANDOM, type Random } from '@cosyra/core';
import { identicalProcessors } from '@cosyra/ir';
import type { Application, Platform, ProcessorType, Task, TaskGraph } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { leastTimes, recurrenceBound } from '@cosyra/timetable';

interface LibraryOptions {
  processorTypes: number;
  coreTypes: number;
  stock?: number;
  levels: number;
  switchTime: number;
  switchEnergy: number;
  localBuses: number;
  load: number;
  pipelined: boolean;
}

/** A type, with its mean time and energy against a task's `time`, and the share of tasks that it runs. */
interface Part {
  type: ProcessorType;
  time: number;
  energy: number;
  share: number;
}

const whole = (value: number, minimum: number, description: string) => ({
  type: 'integer',
  minimum,
  maximum: 64,
  default: value,
  description,
});

export const generateLibrary = definePass<LibraryOptions>({
  name: 'generate-library',
  summary:
    'Makes a random priced library from the seed, with costs for the tasks and a period for each graph.',
  needs: ['application'],
  provides: ['application', 'platform'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      processorTypes: whole(
        2,
        1,
        'Types that run every task, each faster and dearer than the last.',
      ),
      coreTypes: whole(2, 0, 'Fast and frugal types that each run about a third of the tasks.'),
      stock: {
        type: 'integer',
        minimum: 1,
        description:
          'The most processors of each type, and half as many cores; unlimited if absent.',
      },
      levels: whole(3, 1, 'Voltage levels of each type, evenly from 3.3 V to 1.8 V.'),
      switchTime: { type: 'number', minimum: 0, default: 0, description: 'Of a change of level.' },
      switchEnergy: {
        type: 'number',
        minimum: 0,
        default: 0,
        description: 'Of a change of level.',
      },
      localBuses: whole(3, 0, 'The most point-to-point buses, beside the system bus.'),
      load: {
        type: 'number',
        minimum: 0.001,
        default: 2,
        description:
          'How many processors of the first type the work would fill. A graph keeps a period that it has.',
      },
      pipelined: {
        type: 'boolean',
        default: false,
        description: 'Lets the period be shorter than the critical path.',
      },
    },
  },
  run(design, context) {
    const { options } = context;
    const random = context.service(RANDOM);
    const application = design.application!;
    const parts = makeParts(options);
    for (const graph of application.graphs) {
      const untimed = graph.tasks.find(({ time }) => time === undefined);
      if (untimed)
        throw new InputError(
          `task '${untimed.name}' needs a 'time' to draw its costs from`,
          untimed.location,
        );
      graph.period ??= choosePeriod(application, graph, options);
      if (options.pipelined) graph.pipelined = true;
      graph.tasks = graph.tasks.map((task) => drawCosts(task, parts, random));
      for (const edge of graph.edges) {
        if (edge.volume)
          edge.energy = {
            'system-bus': Math.ceil(edge.volume / 4),
            'local-bus': Math.ceil(edge.volume / 16),
          };
      }
    }
    design.platform = makeLibrary(parts, options);
  },
});

function makeParts({
  processorTypes,
  coreTypes,
  stock,
  levels: count,
  switchTime,
  switchEnergy,
}: LibraryOptions): Part[] {
  const levels = Array.from({ length: count }, (_, at) =>
    Number((3.3 - (1.5 * at) / (count - 1)).toFixed(2)),
  ).map((voltage) => ({ name: `${voltage}V`, voltage }));
  const scaling = count > 1 && {
    levels,
    ...(switchTime && { switchTime }),
    ...(switchEnergy && { switchEnergy }),
  };
  const typeOf = (name: string, area: number, limit?: number): ProcessorType => ({
    name,
    area,
    ...(limit && { limit }),
    ...scaling,
  });
  return [
    ...Array.from({ length: processorTypes }, (_, at) => ({
      type: typeOf(`cpu${at}`, 450 + 150 * at, stock),
      time: 1 / (1 + 0.5 * at),
      energy: 0.7 / (1 + 0.2 * at),
      share: 1,
    })),
    ...Array.from({ length: coreTypes }, (_, at) => ({
      type: typeOf(`core${at}`, 300 + 20 * at, stock && Math.ceil(stock / 2)),
      time: 0.3,
      energy: 0.2,
      share: 1 / 3,
    })),
  ];
}

function makeLibrary(parts: Part[], { localBuses }: LibraryOptions): Platform {
  return {
    processorTypes: parts.map(({ type }) => type),
    linkTypes: [
      { name: 'system-bus', kind: 'bus', area: 150, limit: 1 },
      { name: 'local-bus', kind: 'ideal', instant: true, area: 50, ports: 2, limit: localBuses },
    ],
    processors: [],
    links: [{ name: 'system', type: 'system-bus' }],
  };
}

function drawCosts({ time, ...task }: Task, parts: Part[], random: Random): Task {
  const around = (factor: number) => Math.ceil(time! * factor * (0.7 + 0.6 * random.fraction()));
  const costs = parts
    .filter(({ share }) => random.fraction() < share)
    .map((part) => [part.type.name, { time: around(part.time), energy: around(part.energy) }]);
  return { ...task, costs: Object.fromEntries(costs) };
}

/** All graphs without a period get the same share of the load. */
function choosePeriod(
  { graphs }: Application,
  graph: TaskGraph,
  { load, pipelined }: LibraryOptions,
): number {
  const bare = { ...graph, tasks: graph.tasks.map(({ name, time }) => ({ name, time })) };
  const problem = surveyProblem({
    application: { graphs: [bare] },
    platform: identicalProcessors(1),
  });
  const times = leastTimes(problem);
  const paths = problem.precedence.longestPathsFrom(
    (task) => times[task],
    () => 0,
  );
  const longest = [...(pipelined ? times : paths)].reduce((most, time) => Math.max(most, time), 1);
  return Math.ceil(
    Math.max((sum(times) * graphs.length) / load, longest, recurrenceBound(problem).period),
  );
}
