import type { Design, ViewDefinition } from '../design';
import type { Problem } from '../diagnostics';
import { checkProgram } from '../functions/check';
import { PROGRAM_SHAPE } from '../functions/shape';
import { isPointerAccess, operationsOf } from '../functions/values';
import { checkHardware } from '../hardware/check';
import { moduleNamed } from '../hardware/walk';
import { Problems } from '../records/names';
import { AMOUNT, checkShape, COUNT, FLAG, INDEX, listOf, NAME, RATE } from '../records/shape';
import { record, tableOf, type Shape } from '../records/shape';
import { textWithPrograms } from '../records/with-programs';
import { isPrimitive, PRIMITIVES } from './model';
import type * as Model from './model';

const FIRMWARE = {
  ...{ name: NAME, model: NAME, clock: RATE, port: NAME },
  handlers: listOf(
    record<Model.InterruptHandler>('a handler', { line: NAME, func: NAME, response: AMOUNT }, [
      'line',
      'func',
      'response',
    ]),
  ),
  ...{ slowdowns: listOf(RATE), isPaced: FLAG },
  addresses: listOf(
    record<Model.MappedRegister>(
      'a register',
      { name: NAME, address: INDEX, words: COUNT, meaning: NAME },
      ['name', 'address'],
    ),
  ),
  ...{ driver: listOf(NAME), cycles: tableOf(tableOf(AMOUNT)) },
};

const REQUIRED = ['name', 'model', 'clock', 'addresses', 'cycles'] as const;

const TIMES = record<Model.ProcessorTimes>(
  "a processor's times",
  { name: NAME, computing: AMOUNT, onBus: AMOUNT, asleep: AMOUNT },
  ['name', 'computing', 'onBus', 'asleep'],
);

function shapeWith(firmware: Shape): Shape {
  const simulation = record<Model.SoftwareRun>(
    'a run',
    { cycles: AMOUNT, processors: listOf(TIMES) },
    ['cycles', 'processors'],
  );
  return record<Model.Software>(
    'software',
    { clock: RATE, idlePort: NAME, baseline: AMOUNT, simulation, processors: listOf(firmware) },
    ['clock', 'processors'],
  );
}

const SHAPE = shapeWith(
  record<Model.Firmware>('a processor', { ...FIRMWARE, program: PROGRAM_SHAPE }, [
    ...REQUIRED,
    'program',
  ]),
);

const HEAD = shapeWith(
  record<Omit<Model.Firmware, 'program'>>('a processor', FIRMWARE, [...REQUIRED]),
);

function checkSoftware(software: Model.Software, { hardware }: Design): Problem[] {
  const malformed = checkShape(software, SHAPE, 'software');
  if (malformed.length > 0) return malformed;
  const { processors, idlePort } = software;
  const broken = processors.flatMap(({ program }) => checkProgram(program));
  if (broken.length > 0) return broken;
  const problems = new Problems();
  problems.addRepeats('processor', processors);
  if (processors.length === 0) problems.add(() => 'there is no processor');
  for (const firmware of processors) {
    for (const fault of faultsOf(firmware)) problems.add(() => `on ${firmware.name}, ${fault}`);
  }
  if (!hardware || checkHardware(hardware).length > 0) return problems.found;
  const ports = new Set(moduleNamed(hardware, hardware.top).ports.map(({ name }) => name));
  const wanted = processors.flatMap(({ port = '', handlers = [] }) => [
    `${port}s_axi_awvalid`,
    ...handlers.map(({ line }) => line),
  ]);
  for (const name of [...wanted, ...(idlePort ? [idlePort] : [])]) {
    if (!ports.has(name)) problems.add(() => `the hardware has no port ${name}`);
  }
  return problems.found;
}

function* faultsOf({ name, program, cycles, handlers = [] }: Model.Firmware): Generator<string> {
  if (!/^[A-Za-z]\w*$/.test(name)) yield 'the name is no C identifier';
  for (const entry of [program.top, ...handlers.map(({ func }) => func)]) {
    if (program.functions.find((func) => func.name === entry)?.parameters.length !== 0)
      yield `${entry} must be a function without parameters`;
  }
  for (const func of program.functions) {
    if (isPrimitive(func.name)) {
      const { parameters, resultWidth } = PRIMITIVES[func.name];
      const widths = func.parameters.map(({ width }) => width).join();
      if (widths !== parameters.map(() => 32).join() || func.resultWidth !== resultWidth)
        yield `${func.name} is not declared as the primitive of that name`;
    } else if (func.blocks.some(({ label }) => cycles[func.name]?.[label] === undefined)) {
      yield `a block of ${func.name} has no cycles`;
    }
    if (operationsOf(func).some(isPointerAccess)) yield `${func.name} uses pointers`;
  }
}

export const SOFTWARE_VIEW: ViewDefinition<Model.Software> = {
  dependsOn: ['hardware'],
  check: checkSoftware,
  ...textWithPrograms<Model.Software>(HEAD, ({ processors }) => processors),

  measure: ({ baseline, simulation }) => ({
    ...(simulation && { cycles: simulation.cycles }),
    ...(baseline !== undefined && { softwareOnlyCycles: Math.round(baseline) }),
    ...(simulation &&
      baseline !== undefined && {
        speedup: Number((baseline / Math.max(1, simulation.cycles)).toPrecision(4)),
      }),
  }),
};
