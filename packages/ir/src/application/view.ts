import type { ViewDefinition } from '../design';
import { checkApplication } from './check';
import type { Application, TimeWindow } from './model';
import { parseApplication, printApplication } from './text';

export const APPLICATION_VIEW: ViewDefinition<Application> = {
  check: checkApplication,
  print: printApplication,
  parse: parseApplication,

  measure: ({ graphs }) => ({
    tasks: graphs.reduce((sum, { tasks }) => sum + tasks.length, 0),
    edges: graphs.reduce((sum, { edges }) => sum + edges.length, 0),
  }),

  features({ graphs, limits }) {
    const tasks = graphs.flatMap((graph) => graph.tasks);
    const windows = (graphs as TimeWindow[]).concat(tasks);
    const present = {
      'several-graphs': graphs.length > 1,
      'costs-per-type': tasks.some(({ costs }) => costs !== undefined),
      communication: graphs.some(({ edges }) => edges.some(({ volume }) => volume)),
      'release-times': windows.some(({ release }) => release),
      deadlines: windows.some(({ deadline }) => deadline !== undefined),
      'given-mappings': tasks.some(({ processor }) => processor !== undefined),
      'given-links': graphs.some(({ edges }) => edges.some(({ link }) => link !== undefined)),
      periods: graphs.some(({ period }) => period !== undefined),
      'iteration-distances': graphs.some(({ edges }) => edges.some(({ distance }) => distance)),
      conditions: graphs.some(({ edges }) => edges.some(({ when }) => when !== undefined)),
      exclusions: tasks.some(({ excludes }) => excludes?.length),
      'fault-tolerance':
        graphs.some(({ downtime }) => downtime !== undefined) || tasks.some(({ checks }) => checks),
      'power-limits': (limits?.power ?? limits?.peakPower) !== undefined,
    };
    return Object.entries(present).flatMap(([feature, holds]) => (holds ? [feature] : []));
  },
};
