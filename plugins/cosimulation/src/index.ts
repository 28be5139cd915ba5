import { definePass, definePlugin } from '@cosyra/core';
import { checkProcessRun } from './processes';
import { checkProgramRun, type ProgramOptions } from './program';

const cosimulate = definePass<ProgramOptions>({
  name: 'cosimulate',
  summary: 'Runs the software with the hardware, and holds what they do to the source.',
  needs: ['software', 'hardware'],
  provides: ['cosimulated'],
  options: {
    type: 'object',
    properties: {
      limit: {
        type: 'integer',
        minimum: 1,
        default: 200_000_000,
        description: 'The most blocks that a program may run.',
      },
    },
  },
  async run(design, context) {
    const simulation = design.processes
      ? await checkProcessRun(design, context)
      : checkProgramRun(design, context);
    design.software!.simulation = simulation.summary();
  },
});

export default definePlugin({ name: 'cosimulation', passes: [cosimulate] });
