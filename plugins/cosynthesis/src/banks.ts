/**
 * A reentrant task may outlast the period, if several processors take its iterations in turn. Such
 * a bank enters the library as hardware for that one task, at the price of all its processors.
 */
import { costOn, executionTime, isLater, processorPrice } from '@cosyra/ir';
import type { Application, Platform } from '@cosyra/ir';

/** `period` is the shortest at which the tasks may come to run. A type with a `limit` forms no bank. */
export function addBanks({ graphs }: Application, library: Platform, period: number): void {
  const types = [...library.processorTypes];
  for (const graph of graphs) {
    for (const task of graph.tasks.filter(({ reentrant }) => reentrant)) {
      const times = types.map((type) => executionTime(task, type));
      const own = graph.period ?? period;
      if (own === 0 || !isLater(Math.min(...times), own)) continue;
      types.forEach((type, at) => {
        if (type.limit !== undefined || type.kind === 'hardware' || times[at] === Infinity) return;
        const count = Math.ceil(times[at] / own);
        const name = `${count}x${type.name}/${graphs.length > 1 ? `${graph.name}/` : ''}${task.name}`;
        if (types.some((other) => other.name === name)) return;
        const { levels: _, ...cost } = costOn(task, type.name) ?? { time: times[at] };
        task.costs = { ...task.costs, [name]: cost };
        library.processorTypes.push({
          name,
          kind: 'hardware',
          description: `${count} of ${type.name}, which take the iterations of ${task.name} in turn`,
          // At a lower voltage, the task would need more processors.
          levels: [{ name: 'nominal' }],
          price: count * processorPrice(type),
          ...(type.area && { area: count * type.area }),
          ...(type.idlePower && { idlePower: count * type.idlePower }),
        });
      });
    }
  }
}
