import { BIT_ENERGY, definePass } from '@cosyra/core';
import { accountEnergy, judgeSchedules, tidyAmount } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';

/** Works from the judge's account of the schedule, so that no scheduler reports on itself. */
export const measureEnergy = definePass<{ idle: boolean }>({
  name: 'measure-energy',
  summary:
    'Reports the energy of a schedule, its parts for computation and communication, and meanHops.',
  needs: ['application', 'platform', 'implementations'],
  options: {
    type: 'object',
    properties: {
      idle: {
        type: 'boolean',
        default: false,
        description: "Also counts the processors' idlePower.",
      },
    },
  },
  run(design, context) {
    const [evaluation] = judgeSchedules(design).evaluations;
    const { transfers } = evaluation;
    const account = accountEnergy(design.application!, evaluation, (topology, tiles) =>
      context.service(BIT_ENERGY).along(topology, tiles),
    );
    const { computation, communication, switching } = account;
    const idle = context.options.idle ? account.idle : 0;
    const hops = sum(transfers.map(({ tiles }) => (tiles ? tiles.length - 1 : 1)));
    context.metric('energy', tidyAmount(computation + communication + switching + idle));
    context.metric('computationEnergy', tidyAmount(computation));
    context.metric('communicationEnergy', tidyAmount(communication));
    if (switching > 0) context.metric('switchingEnergy', tidyAmount(switching));
    if (idle > 0) context.metric('idleEnergy', tidyAmount(idle));
    context.metric('meanHops', Number((hops / Math.max(1, transfers.length)).toFixed(3)));
    if (
      design.application!.graphs.some(({ edges }) => edges.some(({ when }) => when !== undefined))
    ) {
      context.warn('the energy counts the tasks of every branch, so no single path takes as much');
    }
  },
});
