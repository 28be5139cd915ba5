/** The DOT attributes that stand for fields of the model, for the reader and the writer alike. */

/** Lists and tables are written as JSON, within a quoted value. */
export type Form = 'amount' | 'text' | 'json';

export type Fields = [attribute: string, field: string, form: Form][];

const WINDOW: Fields = [
  ['release', 'release', 'amount'],
  ['deadline', 'deadline', 'amount'],
];
const KEPT: Fields = [
  ['type', 'type', 'text'],
  ['attributes', 'attributes', 'json'],
];

export const APPLICATION_FIELDS: Fields = [
  ['hyperperiod', 'hyperperiod', 'amount'],
  ['units', 'units', 'json'],
  ['limits', 'limits', 'json'],
];

export const GRAPH_FIELDS: Fields = [
  ['period', 'period', 'amount'],
  ['pipelined', 'pipelined', 'json'],
  ['throughput', 'throughput', 'amount'],
  ['compatible', 'compatible', 'json'],
  ['downtime', 'downtime', 'amount'],
  ...WINDOW,
];

export const NODE_FIELDS: Fields = [
  ['weight', 'time', 'amount'],
  ['costs', 'costs', 'json'],
  ...WINDOW,
  ['softdeadline', 'softDeadline', 'amount'],
  ['processor', 'processor', 'text'],
  ['outcomes', 'outcomes', 'json'],
  ['join', 'join', 'json'],
  ['reentrant', 'reentrant', 'json'],
  ['probabilities', 'probabilities', 'json'],
  ['needs', 'needs', 'json'],
  ['excludes', 'excludes', 'json'],
  ['prefers', 'prefers', 'json'],
  ['assertions', 'assertions', 'json'],
  ['transparent', 'transparent', 'json'],
  ['detectiontime', 'detectionTime', 'amount'],
  ['checks', 'checks', 'json'],
  ['operations', 'operations', 'json'],
  ...KEPT,
];

export const EDGE_FIELDS: Fields = [
  ['weight', 'volume', 'amount'],
  ['distance', 'distance', 'amount'],
  ['offsets', 'offsets', 'json'],
  ['energy', 'energy', 'json'],
  ['when', 'when', 'text'],
  ['link', 'link', 'text'],
  ['arc', 'name', 'text'],
  ...KEPT,
];
