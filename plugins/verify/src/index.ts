import { definePass, definePlugin } from '@cosyra/core';
import { Verifier, type VerifyOptions } from './verify';

const verify = definePass<VerifyOptions>({
  name: 'verify',
  summary: 'Simulates the hardware, and compares its results, output and memories with the source.',
  needs: ['specification', 'functions', 'hardware'],
  provides: ['verification'],
  options: {
    type: 'object',
    properties: {
      simulators: {
        type: 'array',
        items: { type: 'string', enum: ['icarus', 'verilator'] },
        default: [],
        description: 'Simulators that also run the emitted Verilog.',
      },
      stimuli: {
        type: 'string',
        enum: ['auto', 'seed'],
        default: 'auto',
        description: "Where arguments come from: main's calls if it makes any, or always the seed.",
      },
      calls: { type: 'integer', minimum: 1, default: 32, description: 'The most calls to try.' },
      limit: {
        type: 'integer',
        minimum: 1,
        default: 100_000_000,
        description: 'The most basic blocks of the source that one call may run.',
      },
      vcd: { type: 'boolean', default: false, description: 'Writes the waveforms as TOP.vcd.' },
    },
  },
  async run(design, context) {
    design.verification = await new Verifier(design, context).verify();
  },
});

export default definePlugin({ name: 'verify', passes: [verify] });
