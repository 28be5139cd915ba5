/** The task-level baseline of both papers, in which no two clusters share functional units. */
import { definePass } from '@cosyra/core';
import {
  costOn,
  executionTime,
  portOfUnits,
  type Processor,
  type Platform,
  type ProcessorType,
  type Sleep,
  type Task,
  type TaskCost,
} from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { firstSolution } from './anneal';
import { Hierarchy } from './hierarchy';
import { LatencyModel } from './model';

const TYPE = 'abstract-asic';

export const abstractHardware = definePass({
  name: 'abstract-hardware',
  summary:
    'Folds the functional units into one ASIC, which runs a cluster at a time and shuts down only as a whole.',
  needs: ['application', 'platform'],
  provides: ['platform'],
  invalidates: ['implementations'],
  run(design) {
    const [application, platform] = [design.application!, design.platform!];
    const typeOf = (name: string) => platform.processorTypes.find((type) => type.name === name)!;
    const units = platform.processors.filter(({ type }) => typeOf(type).operations);
    if (units.length === 0 || typeOf(TYPE)) return;
    const port = portOfUnits(platform)!;
    const parts = [...new Set([port, ...units])];
    const bench = { ...platform, processors: units, links: [] };
    for (const task of application.graphs.flatMap(({ tasks }) => tasks)) {
      const cost =
        (task.processor === undefined && costInHardware(task, bench)) ||
        costOnParts(task, parts, typeOf);
      if (cost) task.costs = { ...task.costs, [TYPE]: cost };
      if (parts.some(({ name }) => name === task.processor)) task.processor = port.name;
      if (task.time !== undefined || task.costs) delete task.operations;
    }
    const isKept = (name: string) =>
      name === port.name || units.every((unit) => unit.name !== name);
    platform.processorTypes.push(
      foldTypes(
        parts.map(({ type }) => typeOf(type)),
        typeOf(port.type),
      ),
    );
    platform.processors = platform.processors
      .filter(({ name }) => isKept(name))
      .map((each) => (each === port ? { ...port, type: TYPE } : each));
    platform.links = platform.links
      .map((link) => (link.connects ? { ...link, connects: link.connects.filter(isKept) } : link))
      .filter(({ connects }) => (connects?.length ?? 2) > 1);
  },
});

/** Of a task that could run whole on the port or on a unit: the fastest. */
function costOnParts(
  task: Task,
  parts: Processor[],
  typeOf: (name: string) => ProcessorType,
): TaskCost | undefined {
  return parts
    .filter(({ name }) => name === (task.processor ?? name))
    .map(({ type }) => ({
      ...costOn(task, type),
      levels: undefined,
      time: executionTime(task, typeOf(type)),
    }))
    .filter(({ time }) => time < Infinity)
    .sort((a, b) => a.time - b.time)[0];
}

/** Of the cluster alone on all the units, under list scheduling. Its energy includes that of the units that wait. */
function costInHardware(
  { name, operations, location }: Task,
  units: Platform,
): TaskCost | undefined {
  const kinds = new Set(
    units.processors.flatMap(({ type }) =>
      Object.keys(units.processorTypes.find((each) => each.name === type)!.operations!),
    ),
  );
  if (!operations?.every(({ kind }) => kinds.has(kind))) return undefined;
  const hierarchy = new Hierarchy(
    { graphs: [{ name, tasks: [{ name, operations, location }], edges: [] }] },
    units,
  );
  const model = new LatencyModel(hierarchy);
  model.bind(firstSolution(model));
  model.time();
  const { prices, types } = hierarchy;
  const idle = types.map((type, unit) =>
    prices.whileIdle(
      type,
      model.latency - sum(model.queues[unit].map((node) => model.times[node])),
    ),
  );
  const energy = sum(idle) + sum(model.chosen.map((choice) => choice.energy));
  const hasEnergies = types.some(({ operations }) =>
    Object.values(operations!).some((cost) => cost.energy !== undefined),
  );
  // A power keeps the unit of energy that the units' own powers imply.
  return hasEnergies || model.latency === 0
    ? { time: model.latency, energy }
    : { time: model.latency, power: energy / prices.perPowerAndTime / model.latency };
}

/** An empty table of operations keeps tasks without a cost off it. */
function foldTypes(types: ProcessorType[], { width, height }: ProcessorType): ProcessorType {
  const figures = (field: keyof Sleep) => types.map(({ sleep }) => sleep?.[field] ?? 0);
  const sleep = {
    stopTime: Math.max(...figures('stopTime')),
    restartTime: Math.max(...figures('restartTime')),
    stopEnergy: sum(figures('stopEnergy')),
    restartEnergy: sum(figures('restartEnergy')),
  };
  return {
    name: TYPE,
    operations: {},
    idlePower: sum(types.map(({ idlePower = 0 }) => idlePower)),
    ...(types.every((type) => type.sleep || !type.idlePower) && { sleep }),
    ...(width && height && { width, height }),
  };
}
