import { definePass } from '@cosyra/core';
import type { CoreGraph, TaskGraph } from '@cosyra/ir';

export const deriveTraffic = definePass({
  name: 'derive-traffic',
  summary:
    'Makes a core of each task, with its time as its demand, and a flow of each edge that carries data.',
  needs: ['application'],
  provides: ['traffic'],
  invalidates: ['placements'],
  run(design, context) {
    const applications = design.application!.graphs.map(coreGraphOf);
    if (applications.every(({ flows }) => flows.length === 0))
      context.warn(
        'no edge has a volume, so every placement costs nothing',
        applications[0].location,
      );
    design.traffic = { applications };
  },
});

function coreGraphOf({ name, tasks, edges, location }: TaskGraph): CoreGraph {
  return {
    name,
    cores: tasks.map(({ name, time, location }) => ({
      name,
      ...(time && { demand: time }),
      ...(location && { location }),
    })),
    flows: edges.flatMap(({ from, to, volume, location }) =>
      volume ? { from, to, volume, ...(location && { location }) } : [],
    ),
    ...(location && { location }),
  };
}
