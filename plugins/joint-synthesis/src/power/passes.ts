/**
 * Doboli, "Integrated Hardware-Software Co-Synthesis and High-Level Synthesis for Design of Embedded
 * Systems under Power and Latency Constraints": one search over partition, binding and order.
 */
import { BIT_ENERGY, CheckError, definePass, InputError } from '@cosyra/core';
import {
  accountEnergy,
  EnergyPrices,
  horizonOf,
  isLater,
  judgeSchedules,
  MOST_SCENARIOS,
  peakPower,
  selfTimedLatency,
  tidyAmount,
} from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { anneal, annealOptions, type AnnealOptions } from '../anneal';
import { Hierarchy } from '../hierarchy';
import { HIERARCHY_FEATURES } from '../latency';
import { LatencyModel } from '../model';
import { PowerModel } from './model';

/** Breaking a limit by 1% costs as much as this many per cent of the first solution's energy. */
const PENALTY = 3;

export const annealPower = definePass<AnnealOptions & { sleep: boolean }>({
  name: 'anneal-power',
  summary:
    'Partitions, binds, orders and shuts down for the least energy, within the deadlines and the peak power.',
  needs: ['application', 'platform'],
  provides: ['implementations'],
  honours: [...HIERARCHY_FEATURES, 'periods', 'power-limits'],
  options: {
    type: 'object',
    properties: {
      ...annealOptions({
        partitioning: 0.01,
        binding: 0.1,
        plateau: 200,
        cooling: 0.8,
        moves: 10_000,
        patience: 5000,
      }),
      sleep: {
        type: 'boolean',
        default: true,
        description: 'Shuts down idle processors and units.',
      },
    },
  },
  run(design, context) {
    const model = new LatencyModel(new Hierarchy(design.application!, design.platform!));
    const power = new PowerModel(model, context.options.sleep);
    const limit = design.application!.limits?.peakPower;
    let scale: { energy: number; time: number } | undefined;
    const scoreWith = (gate?: LatencyModel['gate']) => {
      model.gate = gate;
      power.chooseShutdowns();
      const energy = power.energy();
      scale ??= {
        energy: energy || 1,
        time: horizonOf(design.application!, 0) || power.window || 1,
      };
      const peak = limit === undefined ? 0 : power.peakPower();
      const excess =
        model.lateness / scale.time +
        (isLater(peak, limit ?? 0) ? (peak - limit!) / (limit || 1) : 0);
      return { cost: energy + PENALTY * scale.energy * excess, excess };
    };
    const gate = limit === undefined ? undefined : power.gateFor(limit);
    // The gate is cautious, so it is used only where it does better than starting all as early as possible.
    const score = () => {
      const eager = scoreWith();
      if (!gate || eager.excess === 0) return eager;
      const gated = scoreWith(gate);
      return gated.excess < eager.excess ? gated : scoreWith();
    };
    anneal(model, { score }, context);
    model.adopt(design, power.shutdowns);
  },
});

export const measurePower = definePass({
  name: 'measure-power',
  summary:
    'Reports energy and mean and peak power over the paths, and fails the run if a limit on power is broken.',
  needs: ['application', 'platform', 'implementations'],
  run(design, context) {
    const application = design.application!;
    const { location } = application.graphs[0];
    const [evaluation] = judgeSchedules(design, {
      listsDependences: true,
      listsScenarios: true,
    }).evaluations;
    const { scenarios, platform, period, makespan } = evaluation;
    if (!scenarios)
      throw new InputError(
        `the conditions make more than ${MOST_SCENARIOS} paths; fold some branches into one task`,
        location,
      );
    const energies = scenarios.map((scenario) =>
      sum(
        Object.values(
          accountEnergy(application, { ...evaluation, ...scenario }, (topology, tiles) =>
            context.service(BIT_ENERGY).along(topology, tiles),
          ),
        ),
      ),
    );
    const energy = scenarios.every(({ probability }) => probability !== undefined)
      ? sum(scenarios.map(({ probability }, path) => probability! * energies[path]))
      : Math.max(...energies);
    const window = period ?? horizonOf(application, makespan);
    const figures = {
      energy,
      power:
        window && energy / window / new EnergyPrices({ application, platform }).perPowerAndTime,
      peakPower: Math.max(
        ...scenarios.map((scenario) => peakPower(application, evaluation, scenario)),
      ),
      shutdowns: evaluation.shutdowns.length,
      ...(scenarios.length > 1 && {
        bestLatency: Math.min(
          ...scenarios.map((scenario) => selfTimedLatency(evaluation, scenario)),
        ),
      }),
    };
    for (const [name, value] of Object.entries(figures)) context.metric(name, tidyAmount(value));
    for (const figure of ['peakPower', 'power'] as const) {
      const [value, limit = Infinity] = [tidyAmount(figures[figure]), application.limits?.[figure]];
      if (!isLater(value, limit)) continue;
      const late = evaluation.misses
        .slice(0, 1)
        .map(({ message, location }) => ({ message, location }));
      throw new CheckError(
        `the design breaches the limit of ${limit} on its ${figure}; the nearest value that was found to work is ${value}`,
        location,
        late,
      );
    }
  },
});
