/** The search for the least latency, as a scheduler for any fixed platform. */
import { definePass } from '@cosyra/core';
import { ENGINE_FEATURES, LIMIT_OPTIONS } from '@cosyra/timetable';
import { anneal, annealOptions, type AnnealOptions } from './anneal';
import { Hierarchy } from './hierarchy';
import { LatencyModel } from './model';

export const HIERARCHY_FEATURES = [
  ...ENGINE_FEATURES.filter((feature) => feature !== 'periods'),
  'functional-units',
  'packet-links',
];

/** Those of Thepayasuwan and Doboli. */
export const LATENCY_OPTIONS = annealOptions({
  partitioning: 0.2,
  binding: 0.2,
  plateau: 900,
  cooling: 0.7,
  moves: 100_000,
  patience: 7000,
});

export const annealLatency = definePass<AnnealOptions>({
  name: 'anneal-latency',
  summary:
    'Partitions tasks, binds their operations to functional units and orders all, for the least latency.',
  needs: ['application', 'platform'],
  provides: ['implementations'],
  honours: [...HIERARCHY_FEATURES, 'bus-synchronisation'],
  options: {
    type: 'object',
    properties: {
      ...LATENCY_OPTIONS,
      seconds: { ...LIMIT_OPTIONS.seconds, description: 'Has no effect, since moves are counted.' },
    },
  },
  run(design, context) {
    const model = new LatencyModel(new Hierarchy(design.application!, design.platform!));
    const score = () => {
      model.time();
      return { cost: model.latency + model.lateness, excess: model.lateness };
    };
    anneal(model, { score }, context);
    model.adopt(design);
  },
});
