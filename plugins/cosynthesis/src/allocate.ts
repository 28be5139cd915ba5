/** The default allocators, for deadlines and for pipelines, and the last word on their Pareto sets. */
import { adoptCandidates, defineAllocator, EVERY_FEATURE, Workshop } from '@cosyra/architecture';
import { definePass } from '@cosyra/core';
import { platformOf, tidyAmount } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { KEPT_BY_MAPPING, LIMIT_OPTIONS } from '@cosyra/timetable';
import { Exploration, type ExploreOptions } from './explore/explore';
import { figuresOf, Goal, PREFERENCE_OPTIONS, type Preference } from './explore/goal';

const optionsWith = (scheduler: string, starts: string) => ({
  type: 'object',
  properties: {
    ...PREFERENCE_OPTIONS,
    designs: {
      type: 'integer',
      minimum: 1,
      maximum: 64,
      default: 8,
      description: 'The most designs in the Pareto set.',
    },
    starts: {
      type: 'array',
      items: { type: 'string' },
      description: `The allocators to start from; up to 1,000 tasks and 32 processors, ${starts} if absent.`,
    },
    scheduler: {
      type: 'string',
      description: `The pass that schedules the first architectures; ${scheduler} if absent.`,
    },
    ...LIMIT_OPTIONS,
  },
});

export const allocateProcessors = defineAllocator<ExploreOptions>({
  name: 'allocate-processors',
  summary: 'Searches for a Pareto set over cost, energy and latency that keeps the deadlines.',
  options: optionsWith(
    'earliest-deadline-first, or pipeline-tasks for edges with a distance,',
    'crusade',
  ),
  allocate: (workshop, context, design) => new Exploration(workshop, context, design, false).run(),
});

export const allocatePipeline = defineAllocator<ExploreOptions>({
  name: 'allocate-pipeline',
  summary:
    'Searches for a Pareto set of pipelines over area, energy and the period or, if that is given, latency.',
  options: optionsWith('pipeline-tasks', 'hypercube-synthesis, distributed-memory and crusade'),
  allocate: (workshop, context, design) => new Exploration(workshop, context, design, true).run(),
});

export const chooseDesign = definePass<Preference & { stream: boolean }>({
  name: 'choose-design',
  summary:
    'Drops the designs that others dominate, puts the preferred one first and writes pareto.csv.',
  needs: ['application', 'platform', 'implementations'],
  provides: ['platform', 'implementations'],
  honours: [...EVERY_FEATURE, ...KEPT_BY_MAPPING],
  options: {
    type: 'object',
    properties: {
      ...PREFERENCE_OPTIONS,
      stream: {
        type: 'boolean',
        default: false,
        description:
          'By default prefers the shortest period, unless one is given, and then the least area.',
      },
    },
  },
  run(design, context) {
    const workshop = new Workshop(design, context);
    const all = design.implementations!.map((each) => {
      const { architecture: _, ...implementation } = each;
      return workshop.assess(platformOf(design.platform!, each), implementation)!;
    });
    const set = new Goal(workshop, context.options.stream, context.options).select(all, figuresOf);
    adoptCandidates(design, set);
    context.metric('designs', set.length);
    const rows = set.map(
      ({ evaluation: { cost, area, period, latency }, energy, architecture }, at) => [
        at + 1,
        cost,
        area,
        tidyAmount(energy),
        period ?? '',
        latency,
        architecture.processors.length,
        architecture.links.length,
      ],
    );
    const header = ['design', 'cost', 'area', 'energy', 'period', 'latency', 'processors', 'links'];
    context.writeFile('pareto.csv', writeCsv(header, rows));
  },
});
