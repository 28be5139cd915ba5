/** Turns TGFF tables into a library of processors and links, and into the costs of tasks. */
import { InputError, type Location } from '@cosyra/core';
import type { Attributes, LinkType, Platform, ProcessorType, TaskCost } from '@cosyra/ir';
import type { Warn } from '../graph-reader';
import { noteOn, readNumber, type Line, type Row, type Table } from './parser';
import { chooseColumn, type Roles, type TgffOptions } from './roles';

/** For each field of the model, the columns that fill it. The writer uses the first. */
export const COST_COLUMNS = {
  power: ['task_power', 'dynamic_power', 'power'],
  energy: ['energy', 'task_energy'],
  preemptionTime: ['preempt_time'],
  codeSize: ['code_bits', 'code_size'],
};
export const PROCESSOR_COLUMNS = {
  price: ['price', 'cost'],
  area: ['area'],
  idlePower: ['idle_power'],
};
export const LINK_COLUMNS = {
  price: ['price', 'use_price', 'cost'],
  bandwidth: ['bandwidth', 'datarate', 'data_rate'],
  latency: ['latency'],
  broadcastTime: ['broadcast_time'],
  power: ['power'],
};

/** A column without a field stays as an attribute, and so does a negative value, which TGFF can draw. */
function sortOut<Field extends string>(values: Attributes, columns: Record<Field, string[]>) {
  const attributes = { ...values };
  const fields: Partial<Record<Field, number>> = {};
  for (const field in columns) {
    const name = columns[field].find((each) => attributes[each] >= 0);
    if (!name) continue;
    fields[field] = attributes[name];
    delete attributes[name];
  }
  return { ...fields, ...(Object.keys(attributes).length > 0 && { attributes }) };
}

export function typeName(table: Table): string {
  return noteOn(table, 'name') || table.id;
}

/** Our writer puts the times that hold on any processor into a table of their own. */
export function isForAnyType(table: Table): boolean {
  return noteOn(table, 'types') === 'any';
}

/** E3S names a resource in the comment before its block. */
function identify(table: Table): Pick<ProcessorType, 'name' | 'description' | 'location'> {
  const description = table.head.comments.findLast((comment) => !/^(cosyra |@)/.test(comment));
  return {
    name: typeName(table),
    ...(description && { description }),
    location: table.head.location,
  };
}

export function buildLibrary(
  roles: Roles,
  directives: Line[],
  options: TgffOptions,
): Platform | undefined {
  const processorTypes = roles.processors
    .filter((table) => !isForAnyType(table))
    .map((table): ProcessorType => ({
      ...identify(table),
      ...(noteOn(table, 'kind') === 'hardware' && { kind: 'hardware' }),
      ...sortOut(table.attributes, PROCESSOR_COLUMNS),
    }));
  const linkTypes = roles.links.map((table): LinkType => {
    const fields = sortOut(table.attributes, LINK_COLUMNS);
    const { bit_time: bitTime } = table.attributes;
    const bandwidth =
      table === roles.volumes
        ? 1
        : fields.bandwidth || (bitTime > 0 ? 1 / bitTime : options.bandwidth);
    return {
      ...identify(table),
      kind: noteOn(table, 'kind') === 'ideal' ? 'ideal' : 'bus',
      ...fields,
      bandwidth,
    };
  });
  if (linkTypes.length === 0 && options.bandwidth)
    linkTypes.push({ name: 'ideal', kind: 'ideal', bandwidth: options.bandwidth });
  const attributes = Object.fromEntries([
    ...directives.flatMap(directiveEntries),
    ...roles.others.flatMap(tableEntries),
  ]);
  const hasAttributes = Object.keys(attributes).length > 0;
  if (processorTypes.length + linkTypes.length === 0 && !hasAttributes) return undefined;
  return {
    ...(hasAttributes && { attributes }),
    processorTypes,
    linkTypes,
    processors: [],
    links: [],
  };
}

function directiveEntries({ words: [label, ...values], location }: Line): [string, number][] {
  return values.map((word, at) => [
    values.length > 1 ? `${label}.${at}` : label,
    readNumber(word, location),
  ]);
}

function tableEntries({ id, attributes, rows }: Table): [string, number][] {
  const under = (prefix: string, values: Attributes) =>
    Object.entries(values).map(([name, value]): [string, number] => [`${prefix}.${name}`, value]);
  return [
    ...under(id, attributes),
    ...rows.flatMap(({ type, values }) => under(`${id}.${type}`, values)),
  ];
}

/** By task type. A row with `valid` = 0 gives no cost, whatever its time. */
export function readCosts(table: Table, options: TgffOptions, warn: Warn): Map<string, TaskCost> {
  const column = chooseColumn(table, 'timeColumn', options);
  const costs = new Map<string, TaskCost>();
  let repeated: Row | undefined;
  for (const row of table.rows) {
    const { valid, version, [column]: time, ...rest } = row.values;
    if (valid === 0) continue;
    const other = costs.get(String(row.type));
    if (other) repeated ??= row;
    if (other && other.time <= time) continue;
    const fields = sortOut({ ...rest, ...(version > 0 && { version }) }, COST_COLUMNS);
    costs.set(String(row.type), { time: demandAmount(time, column, row.location), ...fields });
  }
  if (repeated)
    warn(
      `type ${repeated.type} has several versions in @${table.label}; the fastest of each type is used`,
      repeated.location,
    );
  return costs;
}

/** By arc type. */
export function readVolumes(
  table: Table,
  options: TgffOptions,
): Map<string, { volume: number; attributes?: Attributes }> {
  const column = chooseColumn(table, 'volumeColumn', options);
  return new Map(
    table.rows.map(({ type, values: { [column]: volume, ...rest }, location }) => [
      String(type),
      { volume: demandAmount(volume, column, location), ...sortOut(rest, {}) },
    ]),
  );
}

function demandAmount(value: number, column: string, location: Location): number {
  if (value >= 0 && value <= Number.MAX_SAFE_INTEGER) return value;
  throw new InputError(`${column} is ${value}, but must be from 0 to 2^53`, location);
}
