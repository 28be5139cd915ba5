import type { ViewDefinition } from '../design';
import type { Problem } from '../diagnostics';
import { adviseName, Problems } from '../records/names';
import { printYaml } from '../records/print-yaml';
import { YamlReader } from '../records/read-yaml';
import { AMOUNT, checkShape, COUNT, FLAG, INDEX, listOf, LOCATION } from '../records/shape';
import { NAME, oneOf, record, SIGNED, tableOf } from '../records/shape';
import { breachesOf, evaluatePartition } from './judge';
import { PARTITION_OBJECTIVES, SIDES } from './model';
import type * as Model from './model';

const POINT = record<Model.DesignPoint>(
  'a design point',
  { time: AMOUNT, area: AMOUNT, energy: AMOUNT, waiting: AMOUNT, spare: AMOUNT },
  ['time', 'area'],
);

const MEASURES = record<Model.NodeMeasures>(
  'measures',
  { load: AMOUNT, uniformity: AMOUNT, parallelism: AMOUNT, softwareLeaning: AMOUNT },
  ['load', 'uniformity', 'parallelism', 'softwareLeaning'],
);

const REGION = record<Model.NodeRegion>(
  'a region',
  { kind: oneOf(['loop', 'procedure', 'function']), name: NAME, parents: listOf(NAME) },
  ['kind', 'name', 'parents'],
);

const NODE = record<Model.PartitionNode>(
  'a node',
  {
    ...{ name: NAME, kind: oneOf(['task', 'memory']), time: AMOUNT, energy: AMOUNT },
    ...{ waiting: AMOUNT, points: listOf(POINT), side: oneOf(SIDES), because: NAME },
    ...{ region: REGION, measures: MEASURES, weight: SIGNED, location: LOCATION },
  },
  ['name', 'time', 'points'],
);

const EDGE = record<Model.PartitionEdge>(
  'an edge',
  { from: NAME, to: NAME, bits: AMOUNT, time: AMOUNT, isBinding: FLAG },
  ['from', 'to', 'bits', 'time'],
);

const SHAPE = record<Model.Partitioning>(
  'a partition',
  {
    objective: oneOf(PARTITION_OBJECTIVES),
    limits: record('limits', { area: AMOUNT, load: AMOUNT, period: AMOUNT }),
    interfaceArea: AMOUNT,
    pipeline: record<Model.PartitionPipeline>(
      'a pipeline',
      { tiles: COUNT, rings: listOf(listOf(NAME)) },
      ['tiles'],
    ),
    nodes: listOf(NODE),
    edges: listOf(EDGE),
    decision: record<Model.PartitionDecision>(
      'a decision',
      { method: NAME, hardware: tableOf(INDEX), bound: AMOUNT },
      ['method', 'hardware'],
    ),
  },
  ['objective', 'nodes', 'edges'],
);

function checkPartition(partition: Model.Partitioning): Problem[] {
  const malformed = checkShape(partition, SHAPE, 'partition');
  if (malformed.length > 0) return malformed;
  const { nodes, edges, pipeline, decision } = partition;
  const problems = new Problems();
  problems.addRepeats('node', nodes);
  const known = new Map(nodes.map((node) => [node.name, node]));
  const chosen = Object.entries(decision?.hardware ?? {});
  const named = [
    ...edges.flatMap(({ from, to }) => [from, to]),
    ...nodes.flatMap(({ region }) => region?.parents ?? []),
    ...(pipeline?.rings ?? []).flat(),
    ...chosen.map(([name]) => name),
  ];
  for (const name of named.filter((each) => !known.has(each)))
    problems.add(() => `there is no node '${name}'; ${adviseName(name, [...known.keys()])}`);
  for (const [name, point] of chosen) {
    if (known.has(name) && point >= known.get(name)!.points.length)
      problems.add(() => `${name} has no design point ${point}`, known.get(name)!.location);
  }
  return problems.found.length > 0 || !decision
    ? problems.found
    : breachesOf(partition, decision.hardware);
}

export const PARTITION_VIEW: ViewDefinition<Model.Partitioning> = {
  check: checkPartition,
  print: (partition) => printYaml(partition, SHAPE),
  parse: (text, origin) => new YamlReader(text, origin).read(SHAPE),

  features: ({ objective, limits = {}, pipeline }) => [
    ...(Object.keys(limits).length > 0 ? ['limits'] : []),
    ...(pipeline || objective === 'period' ? ['pipelines'] : []),
  ],

  measure(partition): Record<string, number> {
    const { nodes, decision, objective } = partition;
    const tasks = nodes.filter(({ kind }) => kind !== 'memory');
    if (!decision) return { tasks: tasks.length };
    const figures = evaluatePartition(partition, decision.hardware);
    return {
      tasks: tasks.length,
      hardwareTasks: tasks.filter(({ name }) => Object.hasOwn(decision.hardware, name)).length,
      partitionCost: figures[objective],
      ...(decision.bound !== undefined && { partitionBound: decision.bound }),
      cutBits: figures.traffic,
    };
  },
};
