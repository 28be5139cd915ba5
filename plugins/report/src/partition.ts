/** The page's account of a mixed design: which side each task took, and where the processors' time went. */
import type { Design } from '@cosyra/core';
import {
  evaluatePartition,
  type Partitioning,
  type PartitionNode,
  type Software,
} from '@cosyra/ir';
import { formatNumber, note, numberColumn, shareBar, table, textColumn } from '@cosyra/page';
import type { Chapter, Section, Tile } from '@cosyra/page';
import { showPlace } from './circuit/sources';

export function partitionChapter({ partition, software, threads }: Design): Chapter | undefined {
  if (!partition) return undefined;
  const sections = [
    sideSection(partition),
    crossingSection(partition),
    timeSection(threads ? undefined : software),
  ];
  return {
    tiles: threads ? [] : tilesOf(partition, software),
    sections: sections.filter(({ body }) => body),
  };
}

function tilesOf({ nodes, decision }: Partitioning, software: Software | undefined): Tile[] {
  if (!decision) return [];
  const tasks = nodes.filter(({ kind }) => kind !== 'memory');
  const built = tasks.filter(({ name }) => Object.hasOwn(decision.hardware, name));
  const sides = {
    label: 'In hardware',
    value: `${built.length} of ${tasks.length}`,
    detail: 'tasks',
  };
  const { simulation, baseline } = software ?? {};
  if (!simulation || !baseline) return [sides];
  const value = `${Number((baseline / Math.max(1, simulation.cycles)).toPrecision(3))}×`;
  const detail = `${formatNumber(simulation.cycles)} cycles, and ${formatNumber(Math.round(baseline))} in software alone`;
  return [{ label: 'Speed-up', value, detail }, sides];
}

function sideSection(partition: Partitioning): Section {
  const { nodes, decision } = partition;
  const isBuilt = ({ name }: PartitionNode): boolean =>
    Object.hasOwn(decision?.hardware ?? {}, name);
  const pointOf = (node: PartitionNode) =>
    node.points[isBuilt(node) ? decision!.hardware[node.name] : 0];
  const rows = table(
    nodes.filter((node) => node.kind !== 'memory' || isBuilt(node)),
    [
      textColumn('Task or data', ({ name }) => name),
      textColumn('Source', ({ location }) => showPlace(location)),
      textColumn('Side', (node) => decision && (isBuilt(node) ? 'hardware' : 'software')),
      numberColumn('Cycles in software', ({ time, kind }) => kind !== 'memory' && Math.round(time)),
      numberColumn('In hardware', (node) => node.kind !== 'memory' && pointOf(node)?.time),
      numberColumn('Look-up tables', (node) => pointOf(node)?.area),
      numberColumn('Weight', ({ weight }) => weight),
      textColumn('Because', ({ because }) => because),
    ],
  );
  const cost = decision && evaluatePartition(partition, decision.hardware)[partition.objective];
  const verdict =
    decision &&
    ` By ${decision.method}, the ${partition.objective} is ${formatNumber(cost!)}${decision.bound === undefined ? '' : `, and cannot be below ${formatNumber(decision.bound)}`}.`;
  return {
    title: 'Partition',
    body: [rows, note(['These figures are estimates from the profile.', verdict])],
  };
}

function crossingSection({ edges, decision, pipeline }: Partitioning): Section {
  const isBuilt = (name: string): boolean => Object.hasOwn(decision?.hardware ?? {}, name);
  const cut = pipeline ? [] : edges.filter(({ from, to }) => isBuilt(from) !== isBuilt(to));
  const body = table(
    cut.toSorted((one, other) => other.time - one.time),
    [
      textColumn('From', ({ from }) => from),
      textColumn('To', ({ to }) => to),
      numberColumn('Bits', ({ bits }) => Math.round(bits)),
      numberColumn("The processor's cycles", ({ time }) => Math.round(time)),
    ],
  );
  return { title: 'Crossings', body };
}

function timeSection(software: Software | undefined): Section {
  const { cycles = 0, processors = [] } = software?.simulation ?? {};
  const rows = table(processors, [
    textColumn('Processor', ({ name }) => name),
    numberColumn('Computing, estimated', ({ computing }) => computing),
    numberColumn('On the bus, simulated', ({ onBus }) => onBus),
    numberColumn('Asleep, simulated', ({ asleep }) => asleep),
    numberColumn('Computing', ({ computing }) => shareBar(computing / Math.max(1, cycles))),
  ]);
  const method =
    "Times are in cycles of the hardware, which is simulated edge by edge. A processor's own work is priced by its cost model.";
  return { title: 'Co-simulation', body: rows && [rows, note(method)] };
}
