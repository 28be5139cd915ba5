/** Turns one iteration of a dataflow graph into a task graph, with a task for each firing. */
import type { TaskEdge, TaskGraph } from '@cosyra/ir';
import { demandLive, repetitionVector, type SdfGraph } from './repetitions';

export function expand(graph: SdfGraph): Pick<TaskGraph, 'tasks' | 'edges'> {
  const { actors, channels } = graph;
  const counts = repetitionVector(graph);
  demandLive(graph, counts);
  const nameOf = (actor: number, firing: number) =>
    counts[actor] > 1 ? `${actors[actor].name}[${firing}]` : actors[actor].name;
  const tasks = actors.flatMap((actor, at) =>
    Array.from({ length: counts[at] }, (_, firing) => ({
      ...actor,
      name: nameOf(at, firing),
      reentrant: true,
      type: actor.name,
    })),
  );
  const edges: TaskEdge[] = [];
  for (const {
    name,
    from,
    to,
    produced,
    consumed,
    initialTokens,
    tokenSize,
    location,
  } of channels) {
    // Tokens are numbered as they are produced, and each run of them between two firings is an edge.
    for (let token = 0, total = counts[from] * produced; token < total;) {
      const place = token + initialTokens;
      const tokens = Math.min(produced - (token % produced), consumed - (place % consumed));
      const distance = Math.floor(place / total);
      edges.push({
        from: nameOf(from, Math.floor(token / produced)),
        to: nameOf(to, Math.floor((place % total) / consumed)),
        ...(tokenSize > 0 && { volume: tokens * tokenSize }),
        ...(distance > 0 && { distance }),
        name,
        attributes: { tokens },
        location,
      });
      token += tokens;
    }
  }
  return { tasks, edges };
}
