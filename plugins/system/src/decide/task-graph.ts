/** The tasks as a conditional task graph with a library: what the other flows take. */
import type { Context, Design } from '@cosyra/core';
import type { TargetOptions } from '@cosyra/firmware';
import { NameSupply } from '@cosyra/ir';
import type {
  DesignPoint,
  Stream,
  StreamTask,
  TaskCondition,
  TaskCost,
  TaskGraph,
} from '@cosyra/ir';
import {
  acceleratorType,
  applicationOf,
  costAtLevels,
  fabricOf,
  processorType,
  UNITS,
} from './allocate';

export interface TaskGraphOptions extends Omit<TargetOptions, 'synthesis'> {
  conditions: boolean;
}

export function stateTaskGraph(design: Design, context: Context<TaskGraphOptions>): void {
  const stream = design.stream!;
  const isConditional = context.options.conditions && stream.tasks.some(({ ways }) => ways);
  const processor = processorType(context);
  const accelerator = acceleratorType(processor);
  design.application = applicationOf(
    stream,
    design.partition!,
    (node): Record<string, TaskCost> => {
      const task = stream.tasks.find(({ name }) => name === node.name)!;
      const chance = isConditional ? chanceOf(task, stream) : 1;
      const [fastest] = node.points.toSorted((one, other) => one.time - other.time);
      return {
        processor: costAtLevels(whenTaken(node, chance), processor),
        ...(fastest && { accelerator: costAtLevels(whenTaken(fastest, chance), accelerator) }),
      };
    },
  );
  if (isConditional) addConditions(design.application.graphs[0], stream);
  design.platform = {
    units: UNITS,
    processorTypes: [processor, accelerator],
    processors: [],
    linkTypes: fabricOf('bus').linkTypes,
    links: [],
  };
}

function chanceOf({ conditions = [] }: StreamTask, { tasks }: Stream): number {
  return conditions.reduce(
    (chance, { fork, way }) => chance * tasks.find(({ name }) => name === fork)!.ways![way],
    1,
  );
}

/** The measured cost is a mean over all firings, of which only the messages are always due. */
function whenTaken(
  { time, energy = 0, waiting = 0 }: Omit<DesignPoint, 'area'>,
  chance: number,
): Omit<DesignPoint, 'area'> {
  const taken = Math.ceil(waiting + (time - waiting) / (chance || 1));
  return { time: taken, energy: Math.round((energy * taken) / time), waiting };
}

/** Whatever leaves the arms of a fork goes through a task of no time, in which they meet again. */
function addConditions(graph: TaskGraph, { tasks }: Stream): void {
  // No scheduler takes both. Iterations that follow one another keep every distance.
  if (graph.edges.some(({ distance }) => distance)) delete graph.pipelined;
  graph.edges = graph.edges.filter(({ distance }) => !distance);
  const names = new NameSupply(
    tasks.map(({ name }) => name),
    '_',
  );
  const conditions = new Map(
    tasks.map(({ name, conditions: own = [] }): [string, TaskCondition[]] => [name, own]),
  );
  for (const { name: fork, ways = [] } of tasks.filter((task) => task.ways).reverse()) {
    const wayOf = (task: string): number | undefined =>
      conditions.get(task)!.find((it) => it.fork === fork)?.way;
    const inside = [...conditions.keys()].filter(
      (task) => conditions.get(task)!.at(-1)?.fork === fork,
    );
    const join = names.fresh(`${fork}_end`);
    conditions.set(join, conditions.get(fork)!);
    const outcomes = ways.map((_, way) => `way${way}`);
    const probabilities = Object.fromEntries(outcomes.map((outcome, way) => [outcome, ways[way]]));
    Object.assign(
      graph.tasks.find(({ name }) => name === fork)!,
      { outcomes, probabilities },
    );
    graph.tasks.push({ name: join, time: 0, join: true });
    graph.edges = graph.edges.flatMap((edge) => {
      const [from, to] = [wayOf(edge.from), wayOf(edge.to)];
      if (from === undefined || from === to) return [edge];
      const onwards = to === undefined ? [{ ...edge, from: join }] : [];
      return [{ from: edge.from, to: join, volume: edge.volume }, ...onwards];
    });
    graph.edges.push(
      ...outcomes.map((when) => ({ from: fork, to: join, when })),
      ...inside.flatMap((task) => [
        { from: fork, to: task, when: outcomes[wayOf(task)!] },
        { from: task, to: join },
      ]),
    );
  }
}
