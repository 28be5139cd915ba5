import type { ViewDefinition } from '../design';
import { judgeSchedules } from './judge';
import type { Implementations } from './model';
import { parseImplementations, printImplementations } from './text';

export const IMPLEMENTATIONS_VIEW: ViewDefinition<Implementations> = {
  dependsOn: ['application', 'platform'],
  check: (implementations, design) => judgeSchedules({ ...design, implementations }).problems,
  print: printImplementations,
  parse: parseImplementations,

  measure(implementations, design): Record<string, number> {
    const [chosen] = judgeSchedules({ ...design, implementations }).evaluations;
    if (!chosen) return {};
    return {
      makespan: chosen.makespan,
      lowerBound: chosen.lowerBound,
      provenOptimal: Number(chosen.provenOptimal),
      utilisation: Number(chosen.utilisation.toFixed(4)),
      deadlineMisses: chosen.misses.length,
      ...(chosen.softMisses.length > 0 && { softDeadlineMisses: chosen.softMisses.length }),
      ...(chosen.hyperperiod && { hyperperiod: chosen.hyperperiod }),
      ...(design.properties?.includes('priced') && {
        cost: chosen.cost,
        area: chosen.area,
        latency: chosen.latency,
        links: chosen.platform.links.length,
        ...(chosen.period && { period: chosen.period, stages: chosen.stages }),
        ...(chosen.bootTime !== undefined && {
          bootTime: chosen.bootTime,
          reboots: chosen.reboots.length,
        }),
        ...(chosen.downtime !== undefined && { downtime: chosen.downtime }),
      }),
    };
  },
};
