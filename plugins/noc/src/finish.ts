/** The steps after any mapper: routes, energy, and whether the links can carry it all. */
import { BIT_ENERGY, CheckError, definePass, ROUTING } from '@cosyra/core';
import { judgePlacements, positionText, tidyAmount } from '@cosyra/ir';
import type { PlacementEvaluation, Problem, Route } from '@cosyra/ir';

const NEEDS = ['traffic', 'network', 'placements'];
const MOST_NOTES = 5;

export const routeFlows = definePass({
  name: 'route-flows',
  summary: 'Routes the flows with the selected routing, unless the mapper has routed them.',
  needs: NEEDS,
  run(design, context) {
    const routing = context.service(ROUTING);
    judgePlacements(design).evaluations.forEach(
      ({ traffic, topology, tiles, routes: usual }, at) => {
        const placement = design.placements![at];
        if (placement.routes) return;
        const numbers = [...usual.keys()].filter((number) => usual[number].length > 1);
        const demands = numbers
          .map((number) => traffic.flows[number])
          .map(({ from, to, bandwidth }) => ({ from: tiles[from], to: tiles[to], bandwidth }));
        const routes = routing.route(topology, demands).flatMap((route, index): Route[] => {
          const { application, ordinal } = traffic.flows[numbers[index]];
          if (route.join() === usual[numbers[index]].join()) return [];
          return [
            {
              ...traffic.reference(application),
              flow: ordinal,
              through: route.map((tile) => topology.positionOf(tile)),
            },
          ];
        });
        if (routes.length > 0) placement.routes = routes;
      },
    );
  },
});

export const estimateEnergy = definePass({
  name: 'estimate-energy',
  summary: 'Reports commEnergy: the sum over the flows of volume times the energy of a bit, in pJ.',
  needs: NEEDS,
  run(design, context) {
    const model = context.service(BIT_ENERGY);
    const [{ traffic, topology, routes }] = judgePlacements(design).evaluations;
    const energy = traffic.flows.reduce(
      (sum, { volume }, number) => sum + volume * model.along(topology, routes[number]),
      0,
    );
    context.metric('commEnergy', tidyAmount(energy));
  },
});

export const estimateLatency = definePass<{ delay: number }>({
  name: 'estimate-latency',
  summary:
    'Reports commLatency, the mean over the flows of volume times links, and bandwidthCost, the sum of bandwidth times links.',
  needs: NEEDS,
  options: {
    type: 'object',
    properties: {
      delay: {
        type: 'number',
        minimum: 0,
        default: 1,
        description: 'The time of a unit of volume on one link.',
      },
    },
  },
  run(design, context) {
    const [{ traffic, routes, commCost }] = judgePlacements(design).evaluations;
    const placed = traffic.flows.flatMap(({ bandwidth }, number) =>
      routes[number].length > 0 ? bandwidth * (routes[number].length - 1) : [],
    );
    context.metric(
      'commLatency',
      tidyAmount((context.options.delay * commCost) / Math.max(1, placed.length)),
    );
    context.metric('bandwidthCost', tidyAmount(placed.reduce((sum, cost) => sum + cost, 0)));
  },
});

export const checkLinks = definePass({
  name: 'check-links',
  summary: 'Fails the run if a link must carry more than it can.',
  needs: NEEDS,
  run(design) {
    const evaluation = judgePlacements(design).evaluations.find(
      ({ overloaded }) => overloaded.length > 0,
    );
    if (!evaluation) return;
    const { overloaded, loads } = evaluation;
    const [worst, ...others] = overloaded
      .slice(0, MOST_NOTES)
      .map((channel) => describeOverload(evaluation, channel));
    const enough = tidyAmount(
      overloaded.reduce((most, channel) => Math.max(most, loads[channel]), 0),
    );
    const advice = {
      message: `with a capacity of ${enough} on the ${overloaded.length} overloaded channels, this placement would fit`,
    };
    throw new CheckError(worst.message, worst.location, [...others, advice]);
  },
});

function describeOverload(
  { traffic, topology, routes, loads }: PlacementEvaluation,
  channel: number,
): Problem {
  const [from, to] = [topology.sources[channel], topology.targets[channel]];
  const crossing = traffic.flows
    .filter((_, number) =>
      routes[number].some((tile, at) => tile === from && routes[number][at + 1] === to),
    )
    .sort((left, right) => right.bandwidth - left.bandwidth);
  const [{ flow, bandwidth }] = crossing;
  const link = `the link from ${positionText(topology.positionOf(from))} to ${positionText(topology.positionOf(to))}`;
  const share = `${crossing.length > 1 ? `the largest of its ${crossing.length} flows` : 'its only flow'} is ${bandwidth}, from '${flow.from}' to '${flow.to}'`;
  return {
    message: `${link} must carry ${tidyAmount(loads[channel])}, but its capacity is ${topology.channelCapacities[channel]}; ${share}`,
    location: flow.location,
  };
}
