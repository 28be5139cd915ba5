import { BIT_ENERGY, definePass } from '@cosyra/core';
import { judgeSchedules, tidyAmount, Topology, type TransferRun } from '@cosyra/ir';
import { EnergyPrices } from './prices';

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Works from the judge's account of the schedule, so that no scheduler reports on itself. */
export const measureEnergy = definePass({
  name: 'measure-energy',
  summary:
    'Reports the energy of a schedule, its parts for computation and communication, and meanHops.',
  needs: ['application', 'platform', 'implementations'],
  run(design, context) {
    const { processors, links, linkTypes } = design.platform!;
    const [{ tasks, transfers }] = judgeSchedules(design).evaluations;
    const prices = new EnergyPrices(design);
    const typeOf = new Map([...processors, ...links].map(({ name, type }) => [name, type]));
    const topologies = new Map(
      links.map(({ name, network }) => [name, network && new Topology(network)]),
    );
    const energyOf = ({ edge, resource, tiles, start, end }: TransferRun): number =>
      tiles
        ? prices.onNetwork(
            edge.volume!,
            context.service(BIT_ENERGY).along(topologies.get(resource)!, tiles),
          )
        : prices.onLink(
            linkTypes.find(({ name }) => name === typeOf.get(resource))!,
            end - start,
          );

    const computation = sum(
      tasks.map(({ task, resource, start, end }) =>
        prices.ofTask(task, typeOf.get(resource)!, end - start),
      ),
    );
    const communication = sum(transfers.map(energyOf));
    const hops = sum(transfers.map(({ tiles }) => (tiles ? tiles.length - 1 : 1)));
    context.metric('energy', tidyAmount(computation + communication));
    context.metric('computationEnergy', tidyAmount(computation));
    context.metric('communicationEnergy', tidyAmount(communication));
    context.metric('meanHops', Number((hops / Math.max(1, transfers.length)).toFixed(3)));
    if (
      design.application!.graphs.some(({ edges }) => edges.some(({ when }) => when !== undefined))
    ) {
      context.warn('the energy counts the tasks of every branch, so no single path takes as much');
    }
  },
});
