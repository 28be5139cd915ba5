/** What a plain task graph lacks for an experiment on energy: unlike processors, and deadlines. */
import { definePass, RANDOM } from '@cosyra/core';
import { tidyAmount, type TaskCost } from '@cosyra/ir';
import { problemOf } from '@cosyra/timetable';
import { scheduleByHeft } from '../heft';

export const generateCosts = definePass<{ types: number; range: number; spread: number }>({
  name: 'generate-costs',
  summary:
    'Makes a library of processor types, on which speed costs energy, and random costs for each task.',
  needs: ['application'],
  provides: ['application', 'platform'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      types: {
        type: 'integer',
        minimum: 1,
        maximum: 256,
        default: 4,
        description: 'How many processor types.',
      },
      range: {
        type: 'number',
        minimum: 1,
        default: 3,
        description: 'The speed, and the energy, of the fastest type over that of the slowest.',
      },
      spread: {
        type: 'number',
        minimum: 0,
        exclusiveMaximum: 1,
        default: 0.5,
        description: "By what share a task's time, and its energy, may differ from a type's usual.",
      },
    },
  },
  run(design, context) {
    const { types, range, spread } = context.options;
    const random = context.service(RANDOM);
    const around = (mean: number): number =>
      Number((mean * (1 + spread * (2 * random.fraction() - 1))).toPrecision(4));
    const names = Array.from({ length: types }, (_, at) => `type${at}`);
    for (const task of design.application!.graphs.flatMap(({ tasks }) => tasks)) {
      const work = task.time ?? Object.values(task.costs!)[0].time;
      const costs = names.map((name, at): [string, TaskCost] => {
        const speed = range ** (at / Math.max(1, types - 1));
        return [name, { time: around(work / speed), energy: around(work * speed) }];
      });
      task.costs = Object.fromEntries(costs);
    }
    design.platform = {
      processorTypes: names.map((name) => ({ name })),
      linkTypes: [],
      processors: [],
      links: [],
    };
  },
});

export const setDeadlines = definePass<{ factor: number }>({
  name: 'set-deadlines',
  summary:
    "Gives each task without a successor a deadline: a multiple of its end in HEFT's schedule.",
  needs: ['application', 'platform'],
  provides: ['application'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      factor: {
        type: 'number',
        exclusiveMinimum: 0,
        default: 1.5,
        description: 'From 1 up, the deadlines can be kept.',
      },
    },
  },
  run(design, context) {
    const problem = problemOf(design, context);
    const { ends } = scheduleByHeft(problem);
    const latest = new Map<string, number>();
    const keyOf = (graph: string, task: string): string => JSON.stringify([graph, task]);
    problem.tasks.forEach(({ name }, task) => {
      if (problem.precedence.edgesFrom(task).length > 0) return;
      const { name: graph, instance, period = 0 } = problem.graphOf[task];
      const key = keyOf(graph, name);
      latest.set(key, Math.max(latest.get(key) ?? 0, ends[task] - instance * period));
    });
    for (const graph of design.application!.graphs) {
      for (const task of graph.tasks) {
        const end = latest.get(keyOf(graph.name, task.name));
        if (end !== undefined) task.deadline = tidyAmount(context.options.factor * end);
      }
    }
  },
});
