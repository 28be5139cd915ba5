import type { ViewDefinition } from '../design';
import type { Problem } from '../diagnostics';
import { checkProgram } from '../functions/check';
import type { Program } from '../functions/model';
import { PROGRAM_SHAPE } from '../functions/shape';
import { Problems } from '../records/names';
import { AMOUNT, checkShape, INDEX, listOf, LOCATION, NAME, oneOf } from '../records/shape';
import { record, SHARE, tableOf, type Shape } from '../records/shape';
import { textWithPrograms } from '../records/with-programs';
import { NETWORK_KINDS } from './model';
import type * as Model from './model';

const PART = record<Model.ChannelPart>('a part', { memory: NAME, runs: listOf(listOf(INDEX)) }, [
  'memory',
  'runs',
]);

const CHANNEL = record<Model.Channel>(
  'a channel',
  { from: NAME, to: NAME, distance: INDEX, parts: listOf(PART) },
  ['parts'],
);

const OBSTACLE = record<Model.Obstacle>(
  'an obstacle',
  { variable: NAME, tasks: listOf(NAME), written: LOCATION, read: LOCATION },
  ['tasks'],
);

const TILE = record<Model.ChipTile>(
  'a tile',
  {
    name: NAME,
    kind: oneOf(['processor', 'accelerator']),
    position: listOf(INDEX),
    units: tableOf(NAME),
  },
  ['name', 'kind', 'position', 'units'],
);

const CHIP = record<Model.Chip>(
  'a chip',
  { network: oneOf(NETWORK_KINDS), tiles: listOf(TILE), period: AMOUNT, simulatedPeriod: AMOUNT },
  ['network', 'tiles', 'period'],
);

const TRADE_OFF = record<Model.TradeOff>(
  'a trade-off',
  { limit: AMOUNT, area: AMOUNT, period: AMOUNT, energy: AMOUNT, tiles: INDEX },
  ['limit', 'area', 'period', 'energy', 'tiles'],
);

const CONDITION = record<Model.TaskCondition>('a condition', { fork: NAME, way: INDEX }, [
  'fork',
  'way',
]);

type Fields = Record<string, Shape>;

/** `held` is the field of a program, or nothing for the text form. */
function shapeWith(held: Fields): Shape {
  const task = record<Fields>(
    'a task',
    {
      ...{ name: NAME, scratch: listOf(NAME), conditions: listOf(CONDITION), ways: listOf(SHARE) },
      ...{ lines: tableOf(listOf(INDEX)), location: LOCATION, ...held },
    },
    ['name', 'scratch', 'lines', ...Object.keys(held)],
  );
  return record<Model.Stream>(
    'a stream',
    {
      host: record<Fields>('a host', { loop: NAME, ...held }, ['loop', ...Object.keys(held)]),
      ...{ tasks: listOf(task), channels: listOf(CHANNEL), obstacles: listOf(OBSTACLE) },
      ...{ iterations: INDEX, location: LOCATION, chip: CHIP, tradeOffs: listOf(TRADE_OFF) },
      baseline: record<Fields>('a baseline', { total: AMOUNT, period: AMOUNT }, [
        'total',
        'period',
      ]),
    },
    ['host', 'tasks', 'channels', 'obstacles', 'iterations'],
  );
}

const SHAPE = shapeWith({ program: PROGRAM_SHAPE });

function checkStream(stream: Model.Stream): Problem[] {
  const malformed = checkShape(stream, SHAPE, 'stream');
  if (malformed.length > 0) return malformed;
  const broken = [stream.host, ...stream.tasks].flatMap(({ program }) => checkProgram(program));
  if (broken.length > 0) return broken;
  const problems = new Problems();
  problems.addRepeats('task', stream.tasks);
  for (const fault of faultsOf(stream)) problems.add(() => fault);
  return problems.found;
}

function* faultsOf({ host, tasks, channels }: Model.Stream): Generator<string> {
  if (!host.program.functions.some(({ name }) => name === host.loop))
    yield `the host has no function ${host.loop}`;
  if (tasks.length === 0) yield 'there is no task';
  for (const { name, program } of tasks) {
    if (!/^[A-Za-z]\w*$/.test(name)) yield `'${name}' is no C identifier`;
    const top = program.functions.find((func) => func.name === program.top)!;
    if (top.parameters.length > 0 || top.resultWidth !== 1)
      yield `${name} must take nothing and return one bit`;
    const counts = [
      channels.filter(({ from, to }) => from === undefined && to === name).length,
      channels.filter(({ from, to }) => from === name && to === undefined).length,
    ];
    if (counts.some((count) => count !== 1))
      yield `${name} needs one channel from the host, and one to it`;
  }
  const places = new Map(tasks.map(({ name }, at) => [name, at]));
  for (const { from, to, distance = 0, parts } of channels) {
    const title = `the channel from ${from ?? 'the host'} to ${to ?? 'the host'}`;
    if (from === to || [from, to].some((end) => end !== undefined && !places.has(end))) {
      yield `${title} does not join two tasks`;
      continue;
    }
    const leadsBack = from !== undefined && to !== undefined && places.get(from)! > places.get(to)!;
    if (distance !== Number(leadsBack))
      yield `${title} must have the distance ${Number(leadsBack)}`;
    for (const end of [from, to]) {
      const { program } = end === undefined ? host : tasks[places.get(end)!];
      for (const part of parts.filter((each) => !fits(each, program)))
        yield `${title} carries words of ${part.memory} that ${end ?? 'the host'} does not have`;
    }
  }
}

function fits({ memory, runs }: Model.ChannelPart, { memories }: Program): boolean {
  const depth = memories.find(({ name }) => name === memory)?.depth ?? 0;
  return runs.every((run) => run.length === 2 && run[1] > 0 && run[0] + run[1] <= depth);
}

const rounded = (value: number): number => Number(value.toPrecision(5));

export const STREAM_VIEW: ViewDefinition<Model.Stream> = {
  check: checkStream,
  ...textWithPrograms<Model.Stream>(shapeWith({}), ({ host, tasks }) => [host, ...tasks]),

  measure: ({ tasks, iterations, baseline, chip }) => ({
    tasks: tasks.length,
    loopIterations: iterations,
    ...(baseline && { softwareOnlyPeriod: rounded(baseline.period) }),
    ...(chip && { period: rounded(chip.period), tiles: chip.tiles.length }),
    ...(chip?.simulatedPeriod && {
      simulatedPeriod: rounded(chip.simulatedPeriod),
      ...(baseline && { throughputGain: rounded(baseline.period / chip.simulatedPeriod) }),
    }),
  }),
};
