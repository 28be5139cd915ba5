import { definePass, definePlugin } from '@cosyra/core';
import { checkPeriod } from './period';
import { checkProcessRun, type ProcessOptions } from './processes';
import { checkProgramRun, type ProgramOptions } from './program';

const cosimulate = definePass<ProgramOptions & ProcessOptions>({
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
      speedup: {
        type: 'boolean',
        default: true,
        description: 'Also runs processes with all of them in software, to compare.',
      },
    },
  },
  async run(design, context) {
    const simulation = design.threads
      ? await checkProcessRun(design, context)
      : checkProgramRun(design, context);
    design.software!.simulation = simulation.summary();
    if (design.stream) checkPeriod(design, simulation.marks, context);
  },
});

export default definePlugin({ name: 'cosimulation', passes: [cosimulate] });
