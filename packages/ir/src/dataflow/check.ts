/** The shapes of the three views, and what makes a graph and a unit library well formed. */
import type { Problem } from '../diagnostics';
import { adviseName, namesOf, Problems } from '../records/names';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import { checkShape, FLAG, INDEX, listOf, LOCATION, NAME, record } from '../records/shape';
import type { ScalarShape } from '../records/shape';
import type { Dataflow, DataflowDependence, DataflowOperation } from './model';
import type { OperationSlot, OperationTimetable, UnitKind, UnitLibrary } from './model';
import { unitKindOf } from './model';

function countTo(most: number): ScalarShape {
  return {
    kind: 'number',
    expected: `a whole number from 1 to ${most}`,
    accepts: (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= most,
  };
}

const OPERATION = record<DataflowOperation>(
  'an operation',
  { name: NAME, operator: NAME, location: LOCATION },
  ['name', 'operator'],
);
const DEPENDENCE = record<DataflowDependence>(
  'a dependence',
  { from: NAME, to: NAME, location: LOCATION },
  ['from', 'to'],
);
const KIND = record<UnitKind>(
  'a kind of unit',
  {
    name: NAME,
    operators: listOf(NAME),
    cycles: countTo(1000),
    pipelined: FLAG,
    cost: countTo(1e6),
    limit: countTo(1e6),
    location: LOCATION,
  },
  ['name'],
);
const SLOT = record<OperationSlot>('a slot', { operation: NAME, start: INDEX, unit: INDEX }, [
  'operation',
  'start',
  'unit',
]);

export const DATAFLOW_SHAPE = record<Dataflow>(
  'a data-flow graph',
  { operations: listOf(OPERATION), dependences: listOf(DEPENDENCE) },
  ['operations', 'dependences'],
);
export const UNITS_SHAPE = record<UnitLibrary>(
  'a unit library',
  { kinds: listOf(KIND), latency: INDEX },
  ['kinds'],
);
export const TIMETABLE_SHAPE = record<OperationTimetable>(
  'a timetable',
  { slots: listOf(SLOT), lowerBound: INDEX },
  ['slots'],
);

export function parseUnitLibrary(text: string, origin: TextOrigin): UnitLibrary {
  return new YamlReader(text, origin).read(UNITS_SHAPE);
}

/** Each name with its successors, after its predecessors. Those on or behind a cycle are left out. */
export function dataflowOrder({ operations, dependences }: Dataflow): Map<string, string[]> {
  const successors = new Map(operations.map(({ name }) => [name, [] as string[]]));
  const waiting = new Map<string, number>();
  for (const { from, to } of dependences) {
    successors.get(from)!.push(to);
    waiting.set(to, (waiting.get(to) ?? 0) + 1);
  }
  const order = new Map([...successors].filter(([name]) => !waiting.has(name)));
  for (const next of order.values()) {
    for (const name of next) {
      waiting.set(name, waiting.get(name)! - 1);
      if (waiting.get(name) === 0) order.set(name, successors.get(name)!);
    }
  }
  return order;
}

function findCycle(graph: Dataflow): Problem[] {
  const order = dataflowOrder(graph);
  const blocked = graph.dependences.filter(({ from }) => !order.has(from));
  if (blocked.length === 0) return [];
  const into = new Map(blocked.map((edge) => [edge.to, edge]));
  const walk = new Set<string>();
  let name = blocked[0].to;
  for (; !walk.has(name); name = into.get(name)!.from) walk.add(name);
  const cycle = [name, ...[...walk].slice([...walk].indexOf(name)).reverse()];
  const message = `the operations wait for each other: ${cycle.join(' -> ')}; remove one of these edges`;
  return [{ message, location: into.get(name)!.location }];
}

export function checkDataflow(graph: Dataflow): Problem[] {
  const malformed = checkShape(graph, DATAFLOW_SHAPE, 'dataflow');
  if (malformed.length > 0) return malformed;
  const problems = new Problems();
  problems.addRepeats('operation', graph.operations);
  const names = new Set(namesOf(graph.operations));
  for (const { from, to, location } of graph.dependences) {
    for (const end of [from, to].filter((name) => !names.has(name)))
      problems.add(
        () => `there is no operation '${end}'; ${adviseName(end, [...names])}`,
        location,
      );
  }
  return problems.found.length > 0 ? problems.found : findCycle(graph);
}

/** With a well-formed graph, also checks that each of its operations has a kind of unit. */
export function checkUnitLibrary(library: UnitLibrary, graph?: Dataflow): Problem[] {
  const malformed = checkShape(library, UNITS_SHAPE, 'units');
  if (malformed.length > 0) return malformed;
  const problems = new Problems();
  problems.addRepeats('kind of unit', library.kinds);
  const owners = new Map<string, string>();
  for (const { name, operators, location } of library.kinds) {
    for (const work of operators?.map((each) => `'${each.toLowerCase()}'`) ?? ['all the rest']) {
      const owner = owners.get(work) ?? name;
      if (owner !== name)
        problems.add(() => `both ${owner} and ${name} run ${work}; leave it to one`, location);
      owners.set(work, name);
    }
  }
  for (const { operator, location } of graph?.operations ?? []) {
    if (unitKindOf(library, operator)) continue;
    problems.add(() => `no unit runs '${operator}'; add it to a kind's operators`, location);
  }
  return problems.found;
}
