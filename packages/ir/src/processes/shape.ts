/** The layout of `processes` as data. One record serves all kinds of term, and one all kinds of action. */
import { DEEPEST_MEMORY } from '../functions/model';
import { BITS, range, WIDTH } from '../functions/shape';
import { OPERATORS } from '../operators';
import { SIDES } from '../partition/model';
import { FLAG, INDEX, listOf, LOCATION, NAME, oneOf, record, type Shape } from '../records/shape';
import { tableOf } from '../records/shape';
import { ORDERS, ORIGINS } from './model';
import type {
  Action,
  Behaviour,
  Connection,
  Origin,
  Processes,
  ProcessVariable,
  Term,
  Terminal,
  TimingConstraint,
} from './model';

/** The fields that each kind must have. */
export const TERM_FIELDS: Record<Term['kind'], string[]> = {
  signal: ['name'],
  literal: ['value'],
  apply: ['operator', 'operands'],
  word: ['name', 'operands'],
  waiting: ['name'],
};

export const ACTION_FIELDS: Record<Action['kind'], string[]> = {
  assign: ['target', 'value'],
  idle: ['cycles'],
  free: ['target'],
  send: ['channel', 'value'],
  receive: ['channel', 'target'],
  compound: ['order', 'actions'],
  if: ['condition', 'body'],
  switch: ['selector', 'arms'],
  loop: ['test', 'condition', 'body'],
  leave: ['scope'],
  call: ['callee', 'operands'],
};

type Fields = Record<string, unknown>;

const TERM = record<Fields>(
  'a term',
  {
    kind: oneOf(Object.keys(TERM_FIELDS)),
    width: WIDTH,
    name: NAME,
    value: BITS,
    operator: oneOf(OPERATORS),
    low: INDEX,
  },
  ['kind', 'width'],
);
TERM.fields.set('operands', listOf(TERM));

const ACTION = record<Fields>('an action', { kind: oneOf(Object.keys(ACTION_FIELDS)) }, ['kind']);
const ARM = record<Fields>('an arm', { values: listOf(BITS), body: ACTION }, ['values', 'body']);
const ACTION_PARTS: Record<string, Shape> = {
  ...{
    tag: NAME,
    origin: record<Origin>('an origin', { kind: oneOf(ORIGINS), name: NAME, waits: FLAG }, [
      'kind',
      'name',
    ]),
    order: oneOf(ORDERS),
    test: oneOf(['before', 'after']),
    isTimed: FLAG,
    isPadding: FLAG,
    reason: NAME,
    mayLast: FLAG,
    cycles: range(1, 100_000),
  },
  ...{ channel: NAME, scope: NAME, callee: NAME, operands: listOf(TERM) },
  ...{ target: TERM, value: TERM, condition: TERM, selector: TERM },
  ...{
    actions: listOf(ACTION),
    arms: listOf(ARM),
    body: ACTION,
    otherwise: ACTION,
    location: LOCATION,
  },
};
for (const [name, shape] of Object.entries(ACTION_PARTS)) ACTION.fields.set(name, shape);

const SIZED = { name: NAME, width: WIDTH, depth: range(2, DEEPEST_MEMORY) };

const TERMINAL = record<Terminal>(
  'a terminal',
  {
    ...SIZED,
    direction: oneOf(['in', 'out', 'inout']),
    kind: oneOf(['value', 'port', 'channel']),
    isHandshake: FLAG,
    location: LOCATION,
  },
  ['name', 'direction', 'kind', 'width'],
);

const VARIABLE = record<ProcessVariable>(
  'a variable',
  {
    ...SIZED,
    initial: listOf(BITS),
    storage: oneOf(['static', 'register', 'channel']),
    location: LOCATION,
  },
  ['name', 'width'],
);

const CONNECTION = record<Connection>(
  'a connection',
  { target: TERM, value: TERM, isUntimed: FLAG, location: LOCATION },
  ['target', 'value'],
);

const CONSTRAINT = record<TimingConstraint>(
  'a constraint',
  {
    bound: oneOf(['least', 'most']),
    from: NAME,
    to: NAME,
    cycles: range(0, 100_000),
    location: LOCATION,
  },
  ['bound', 'from', 'cycles'],
);

const BEHAVIOUR = record<Behaviour>(
  'a behaviour',
  {
    ...{
      kind: oneOf(['process', 'procedure', 'block']),
      name: NAME,
      terminals: listOf(TERMINAL),
      variables: listOf(VARIABLE),
    },
    ...{
      connections: listOf(CONNECTION),
      constraints: listOf(CONSTRAINT),
      body: ACTION,
      isImplicit: FLAG,
      location: LOCATION,
    },
  },
  ['kind', 'name', 'terminals', 'variables', 'body'],
);

export const PROCESSES_SHAPE = record<Processes>(
  'processes',
  {
    top: NAME,
    behaviours: listOf(BEHAVIOUR),
    settled: NAME,
    sides: tableOf(oneOf(SIDES)),
    elsewhere: listOf(NAME),
  },
  ['top', 'behaviours'],
);
