/**
 * Decides what each table means. Labels are the generating user's choice, so the options come first,
 * then the customary labels and columns, then which types a table covers. What stays open is asked.
 */
import { InputError } from '@cosyra/core';
import type { Warn } from '../graph-reader';
import type { Table } from './parser';

export interface TgffOptions {
  processorTables?: string[];
  linkTables?: string[];
  volumeTable?: string;
  otherTables?: string[];
  timeColumn?: string;
  volumeColumn?: string;
  taskTime?: number;
  bandwidth?: number;
}

const tables = (meaning: string) => ({
  type: 'array',
  items: { type: 'string' },
  description: `TGFF tables, by label (PE) or with a number (PE_2), ${meaning}.`,
});

export const TGFF_OPTIONS = {
  type: 'object',
  properties: {
    processorTables: tables('that each describe a type of processor'),
    linkTables: tables('that each describe a type of link'),
    otherTables: tables('that bear on no schedule'),
    volumeTable: {
      type: 'string',
      description: "The TGFF table that has a row for each arc's type.",
    },
    timeColumn: { type: 'string', description: "The column that holds a task's time." },
    volumeColumn: { type: 'string', description: "The column that holds an arc's volume." },
    taskTime: {
      type: 'number',
      minimum: 0,
      description: 'The time of every task, if no table gives times; 1 if absent.',
    },
    bandwidth: {
      type: 'number',
      exclusiveMinimum: 0,
      description: 'Of links for which the file gives none; 1 if absent.',
    },
  },
};

export interface Roles {
  processors: Table[];
  links: Table[];
  /** Its rows give volumes or, if it is also among the links, the times of transfers. */
  volumes?: Table;
  others: Table[];
}

type Role = 'processors' | 'links' | 'volumes' | 'others';

const PROCESSOR_LABEL = /(^|_)(PE|PROC|PROCESSOR|CORE|CPU|ASIC)$/;
const LINK_LABEL = /(^|_)(LINK|COM|COMM|COMMUN|BUS)$/;
const TIME_COLUMN = /^((exec|execution|task|run|comm|trans|transfer)_?)?time$|^wcet$/;
const VOLUME_COLUMN = /^(\w+_)?(quantity|quant|volume)$|^(data_?)?size$/;

export function assignRoles(
  all: Table[],
  taskTypes: number[],
  arcTypes: number[],
  options: TgffOptions,
  warn: Warn,
): Roles {
  const pick = (names: string[] = []) => new Set(names.flatMap((name) => tablesNamed(name, all)));
  const given: [Role, Set<Table>][] = [
    ['processors', pick(options.processorTables)],
    ['links', pick(options.linkTables)],
    ['others', pick(options.otherTables)],
  ];
  const [chosen] = pick(options.volumeTable === undefined ? [] : [options.volumeTable]);
  const found: Record<Role, Table[]> = { processors: [], links: [], volumes: [], others: [] };
  const isOpen = (table: Table) => table !== chosen && given.every(([, set]) => !set.has(table));
  const assumed =
    given[0][1].size > 0 || options.taskTime !== undefined
      ? []
      : assumeProcessors(all.filter(isOpen), taskTypes, arcTypes, warn);
  for (const table of all) {
    let role = given.find(([, members]) => members.has(table))?.[0];
    if (!role && table === chosen) role = LINK_LABEL.test(table.label) ? 'links' : 'volumes';
    if (!role) {
      const guess =
        guessRole(table, taskTypes, arcTypes) ??
        (assumed.includes(table) ? 'processors' : askRole(table));
      role = given.some(([each, members]) => each === guess && members.size > 0) ? 'others' : guess;
    }
    found[role].push(table);
  }
  if (!chosen && found.volumes.length > 1) {
    const ids = found.volumes.map(({ id }) => id);
    throw new InputError(
      `the tables ${ids.join(', ')} all look like volumes; choose one, as in --set read.volumeTable=${ids[0]}`,
      found.volumes[1].head.location,
    );
  }
  const volumes = chosen ?? found.volumes[0] ?? found.links.find(({ rows }) => rows.length > 0);
  // A link that has a time for each arc is of use only with its own table.
  const isIdle = (table: Table) => table !== volumes && table.rows.length > 0;
  const others = [...found.others, ...found.volumes.filter(isIdle), ...found.links.filter(isIdle)];
  return {
    processors: found.processors,
    links: found.links.filter((table) => !isIdle(table)),
    volumes,
    others,
  };
}

function tablesNamed(name: string, all: Table[]): Table[] {
  const wanted = name.replace(/^@/, '').replace(/\s+/, '_').toUpperCase();
  const named = all.filter(({ label, id }) => label === wanted || id === wanted);
  if (named.length > 0) return named;
  const labels = [...new Set(all.map(({ label }) => label))].join(', ') || 'none';
  throw new InputError(
    `there is no table '${name}'; the labels are ${labels}`,
    all[0]?.head.location,
  );
}

function guessRole(
  { label, columns, rows }: Table,
  taskTypes: number[],
  arcTypes: number[],
): Role | undefined {
  if (PROCESSOR_LABEL.test(label)) return 'processors';
  const hasTime = columns.some((name) => TIME_COLUMN.test(name));
  const hasVolume = /QUANT/.test(label) || columns.some((name) => VOLUME_COLUMN.test(name));
  if (hasVolume && !hasTime) return 'volumes';
  if (LINK_LABEL.test(label)) return 'links';
  if (rows.length === 0) return 'others';
  const [fitsTasks, fitsArcs] = [covers(rows, taskTypes), covers(rows, arcTypes)];
  if (!hasTime || fitsTasks === fitsArcs) return undefined;
  return fitsTasks ? 'processors' : 'links';
}

function covers(rows: Table['rows'], types: number[]): boolean {
  const present = new Set(rows.map(({ type }) => type));
  return types.length > 0 && types.every((type) => present.has(type));
}

/** Tasks need times and arcs do not. So where tables of one label could give either, and nothing else times the tasks, they do. */
function assumeProcessors(
  tables: Table[],
  taskTypes: number[],
  arcTypes: number[],
  warn: Warn,
): Table[] {
  const roles = tables.map((table) => guessRole(table, taskTypes, arcTypes));
  const unclear = tables.filter((_, at) => !roles[at]);
  const timesTasks = ({ label, columns, rows }: Table) =>
    label === unclear[0].label &&
    columns.some((name) => TIME_COLUMN.test(name)) &&
    covers(rows, taskTypes);
  if (unclear.length === 0 || roles.includes('processors') || !unclear.every(timesTasks)) return [];
  const [{ label, id, head }] = unclear;
  warn(
    `the times in @${label} are taken for those of tasks, since no other table has any; to confirm that, add ` +
      `--set read.processorTables=${label}, or read.volumeTable=${id} if they are about arcs`,
    head.location,
  );
  return unclear;
}

function askRole({ label, id, head }: Table): never {
  throw new InputError(
    `cannot tell what the table @${label} describes; add --set read.processorTables=${label} if it has the times of ` +
      `tasks, read.volumeTable=${id} if it is about arcs, or read.otherTables=${label} if neither`,
    head.location,
  );
}

/** The column that is asked for, else the one that looks right, else the only one. */
export function chooseColumn(
  table: Table,
  option: 'timeColumn' | 'volumeColumn',
  options: TgffOptions,
): string {
  const columns = table.columns.filter((name) => name !== 'version' && name !== 'valid');
  const asked = options[option]?.toLowerCase();
  const patterns = option === 'timeColumn' ? [TIME_COLUMN] : [VOLUME_COLUMN, TIME_COLUMN];
  const likely = patterns.map((pattern) => columns.filter((name) => pattern.test(name)));
  const [fitting = []] = asked
    ? [columns.filter((name) => name === asked)]
    : [...likely, columns].filter(({ length }) => length > 0);
  if (fitting.length === 1) return fitting[0];
  const problem = asked
    ? `has no column '${asked}'`
    : `does not say which column is the ${option.replace('Column', '')}`;
  const remedy =
    columns.length > 0
      ? `choose from ${columns.join(', ')} with --set read.${option}=NAME`
      : "name its columns in a comment such as '# type exec_time'";
  throw new InputError(`the table @${table.label} ${problem}; ${remedy}`, table.head.location);
}
