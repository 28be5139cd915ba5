import { definePass, definePlugin, DELAY_MODEL, InputError, RANDOM } from '@cosyra/core';
import type { Context } from '@cosyra/core';
import { elaborateProcesses, type Design } from '@cosyra/ir';
import { scheduleByForce, scheduleByList, scheduleExactly } from '@cosyra/solvers';
import { bindRegisters, type RegisterOptions } from './bind/registers';
import { bindUnits, type UnitOptions } from './bind/units';
import { buildHardware } from './build/build-module';
import { buildProcesses } from './build/build-processes';
import { reportStretches } from './build/stretches';
import { AFTER_BINDING, AFTER_SCHEDULING, CHANGES_PROGRAM, CLOCKED } from './declarations';
import * as loops from './loop-passes';
import { anticipateExits } from './lower/anticipate-exits';
import { lowerArithmetic, type ArithmeticOptions } from './lower/arithmetic';
import { splitSlowOperations } from './lower/split-slow';
import { ifConvert } from './predicate/if-convert';
import { scheduleBlocksBy, type Method } from './schedule/methods';
import { pipelineLoops } from './schedule/pipeline';
import { scheduleBlocks } from './schedule/schedule-blocks';
import { libraryService } from './timing/delay-library';
import { affordableInputs } from './timing/multiplexers';
import { CLOCK_OPTION, Technology, type ClockOptions } from './timing/technology';

const SCHEDULES = {
  needs: ['functions', 'memories-split', 'divisions-lowered'],
  provides: ['synthesis'],
  invalidates: AFTER_SCHEDULING,
  options: CLOCKED,
};

const lowerArithmeticPass = definePass<ArithmeticOptions>({
  name: 'lower-arithmetic',
  summary: 'Builds divisions, and products with simple constants, from cheaper operators.',
  ...CHANGES_PROGRAM,
  provides: ['divisions-lowered'],
  options: {
    type: 'object',
    properties: {
      unrollDivisions: {
        type: 'integer',
        minimum: 0,
        default: 32,
        description:
          'In an inner loop, a division of up to this many bits gets a pipelined divider of its own.',
      },
    },
  },
  run: (design, context) =>
    context.count('lowered', lowerArithmetic(design.functions!, context.options)),
});

const ifConvertPass = definePass<ClockOptions>({
  name: 'if-convert',
  summary:
    'Merges branches into straight-line code where that saves cycles or lets a loop be pipelined.',
  ...CHANGES_PROGRAM,
  options: CLOCKED,
  run({ functions: program }, context) {
    const technology = Technology.of(context, program!);
    for (const func of program!.functions)
      context.count('merged', ifConvert(func, program!, technology));
  },
});

const anticipatePass = definePass<ClockOptions>({
  name: 'anticipate-exits',
  summary:
    "Computes a counted loop's test an iteration ahead, where it would not fit in one cycle.",
  ...CHANGES_PROGRAM,
  options: CLOCKED,
  run({ functions: program }, context) {
    const technology = Technology.of(context, program!);
    for (const func of program!.functions)
      context.count('anticipated', anticipateExits(func, technology));
  },
});

const splitSlowPass = definePass<ClockOptions>({
  name: 'split-slow-operations',
  summary: 'Splits each operator that is slower than the clock into narrower ones.',
  ...CHANGES_PROGRAM,
  options: CLOCKED,
  run({ functions: program }, context) {
    const technology = Technology.of(context, program!);
    for (const func of program!.functions)
      context.count('split', splitSlowOperations(func, technology));
  },
});

const schedulePass = definePass<ClockOptions>({
  name: 'sdc-schedule',
  summary:
    'Schedules each block by difference constraints, chaining operations within the clock period.',
  ...SCHEDULES,
  run(design, context) {
    design.synthesis = scheduleBlocks(
      design.functions!,
      Technology.toSchedule(context, design.functions!),
    );
  },
});

async function scheduleBy(
  method: Method,
  design: Design,
  context: Context<ClockOptions>,
): Promise<void> {
  const program = design.functions!;
  design.synthesis = await scheduleBlocksBy(
    method,
    program,
    Technology.toSchedule(context, program),
    (name, amount) => context.count(name, amount),
  );
}

const listPass = definePass<ClockOptions>({
  name: 'list-blocks',
  summary: 'Schedules each block cycle by cycle, the longest path first.',
  ...SCHEDULES,
  run: (design, context) => scheduleBy(scheduleByList, design, context),
});

const forcePass = definePass<ClockOptions>({
  name: 'force-directed-blocks',
  summary: "Schedules each block by Paulin and Knight's force-directed list scheduling.",
  ...SCHEDULES,
  run: (design, context) => scheduleBy(scheduleByForce, design, context),
});

const exactPass = definePass<ClockOptions & { seconds: number }>({
  name: 'milp-blocks',
  summary: 'Gives each block its shortest schedule, by an integer program.',
  ...SCHEDULES,
  options: {
    type: 'object',
    properties: {
      clock: CLOCK_OPTION,
      seconds: {
        type: 'number',
        minimum: 0,
        default: 2,
        description: "The solver's time for each block.",
      },
    },
  },
  run(design, context) {
    const source = context.service(RANDOM);
    const options = { seconds: context.options.seconds, random: () => source.fraction() };
    return scheduleBy((problem) => scheduleExactly(problem, options), design, context);
  },
});

const pipelinePass = definePass({
  name: 'modulo-schedule',
  summary: 'Pipelines each inner loop at the shortest initiation interval that it can find.',
  needs: ['functions', 'synthesis'],
  invalidates: AFTER_SCHEDULING,
  run(design, context) {
    const [program, synthesis] = [design.functions!, design.synthesis!];
    const model = context.service(DELAY_MODEL);
    if (model.name !== synthesis.target) {
      throw new InputError(
        `the design was scheduled for ${synthesis.target}, not ${model.name}; select the same target, or schedule it again`,
      );
    }
    delete synthesis.units;
    delete synthesis.registers;
    context.count(
      'pipelined',
      pipelineLoops(
        program,
        synthesis,
        new Technology(model, synthesis.clock, program),
        (message, location) => context.warn(message, location),
      ),
    );
  },
});

const bindUnitsPass = definePass<UnitOptions>({
  name: 'bind-units',
  summary: 'Lets products that run in different states share multipliers.',
  needs: ['functions', 'synthesis'],
  provides: ['units-bound'],
  invalidates: AFTER_BINDING,
  options: {
    type: 'object',
    properties: {
      mostPerUnit: {
        type: 'integer',
        minimum: 1,
        default: 8,
        description: 'The most products on one multiplier.',
      },
    },
  },
  run({ functions, synthesis }, context) {
    synthesis!.units = bindUnits(
      functions!,
      synthesis!,
      context.options,
      context.service(DELAY_MODEL),
    );
  },
});

const bindRegistersPass = definePass<RegisterOptions>({
  name: 'bind-registers',
  summary: 'Gives a register to each value that outlives its cycle.',
  needs: ['functions', 'synthesis'],
  provides: ['registers-bound'],
  invalidates: AFTER_BINDING,
  options: {
    type: 'object',
    properties: {
      share: {
        type: 'string',
        enum: ['related', 'alike', 'all'],
        default: 'alike',
        description:
          'Which values may share a register: those of one variable, also those whose logic can then be shared, or all of one width.',
      },
    },
  },
  run({ functions, synthesis }, context) {
    const mostInputs = affordableInputs(context.service(DELAY_MODEL), synthesis!);
    synthesis!.registers = bindRegisters(functions!, synthesis!, context.options, mostInputs);
  },
});

const buildPass = definePass({
  name: 'build-hardware',
  summary: 'Builds the controller, the datapath and the memories.',
  needs: ['functions', 'synthesis', 'registers-bound'],
  provides: ['hardware'],
  invalidates: ['verification'],
  run(design) {
    design.hardware = buildHardware(design.functions!, design.synthesis!);
  },
});

const buildProcessesPass = definePass({
  name: 'build-processes',
  summary: 'Builds a controller and a datapath for each process, and the nets between them.',
  needs: ['processes', 'processes-lowered', 'functions', 'synthesis', 'registers-bound'],
  provides: ['hardware'],
  invalidates: ['verification'],
  run(design, context) {
    reportStretches(design.functions!, design.synthesis!, context);
    design.hardware = buildProcesses(
      elaborateProcesses(design.processes!),
      design.functions!,
      design.synthesis!,
    );
  },
});

export default definePlugin({
  name: 'hls',
  passes: [
    lowerArithmeticPass,
    ifConvertPass,
    loops.closePass,
    loops.unrollFullyPass,
    loops.registersPass,
    loops.reusePass,
    loops.balancePass,
    loops.unrollPartlyPass,
    loops.bankPass,
    loops.flattenPass,
    loops.overlapPass,
    loops.bypassPass,
    loops.speculatePass,
    loops.movePass,
    anticipatePass,
    splitSlowPass,
    schedulePass,
    listPass,
    forcePass,
    exactPass,
    pipelinePass,
    bindUnitsPass,
    bindRegistersPass,
    buildPass,
    buildProcessesPass,
  ],
  services: [
    { ...libraryService('xc7', 'Xilinx 7-series FPGAs.'), isDefault: true },
    libraryService('ice40', 'Lattice iCE40 HX FPGAs.'),
    libraryService('osu035', 'The OSU 0.35 um standard cells.'),
  ],
});
