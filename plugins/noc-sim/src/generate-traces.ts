import { definePass, RANDOM } from '@cosyra/core';
import { flowsOf, type CoreBehaviour, type Transfer } from '@cosyra/ir';

interface TraceOptions {
  cores: number;
  traces: number;
  transfers: number;
  bytes: number;
  deviation: number;
}

export const generateTraces = definePass<TraceOptions>({
  name: 'generate-traces',
  summary:
    'Makes concurrent traces between random pairs of cores, whose times and powers are random from 0 to 1.',
  provides: ['traffic'],
  invalidates: ['placements'],
  options: {
    type: 'object',
    properties: {
      cores: {
        type: 'integer',
        minimum: 2,
        maximum: 100_000,
        default: 25,
        description: 'How many.',
      },
      traces: {
        type: 'integer',
        minimum: 1,
        maximum: 1000,
        default: 8,
        description: 'How many run side by side.',
      },
      transfers: {
        type: 'integer',
        minimum: 1,
        maximum: 10_000,
        default: 100,
        description: 'In each trace.',
      },
      bytes: {
        type: 'number',
        minimum: 1,
        maximum: 1e9,
        default: 128,
        description: "The mean of a transfer's size, which is Gaussian.",
      },
      deviation: {
        type: 'number',
        minimum: 0,
        maximum: 1e9,
        default: 8,
        description: 'Its standard deviation.',
      },
    },
  },
  run(design, context) {
    const { options } = context;
    const random = context.service(RANDOM);
    const share = (): number => random.integer(0, 1000) / 1000;
    const behaviour = (): CoreBehaviour => ({
      idlePower: share(),
      bufferTime: share(),
      bufferPower: share(),
      processTime: share(),
      processPower: share(),
    });
    const transfer = (): Transfer => {
      const from = random.integer(0, options.cores - 1);
      const gaussian =
        Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
      const bytes = Math.max(1, Math.round(options.bytes + options.deviation * gaussian));
      return {
        from: `${from}`,
        to: `${(from + random.integer(1, options.cores - 1)) % options.cores}`,
        bytes,
      };
    };
    const cores = Array.from({ length: options.cores }, (_, core) => ({
      name: `${core}`,
      behaviour: behaviour(),
    }));
    const traces = Array.from({ length: options.traces }, () => ({
      transfers: Array.from({ length: options.transfers }, transfer),
    }));
    design.traffic = { applications: [{ name: 'traces', cores, flows: flowsOf(traces), traces }] };
  },
});
