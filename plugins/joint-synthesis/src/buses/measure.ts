import { CheckError, definePass, WIRE_DELAY } from '@cosyra/core';
import { busLength, judgeSchedules, tidyAmount } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { wiringOf } from './partition';

/** Works from the checked floorplan and the judge's account, so that no optimiser reports on itself. */
export const measureBuses = definePass({
  name: 'measure-buses',
  summary:
    'Reports the floorplan and its buses, and fails the run if one is faster than its wires allow.',
  needs: ['application', 'platform', 'implementations'],
  run(design, context) {
    const [{ platform, transfers }] = judgeSchedules(design).evaluations;
    const process = wiringOf(platform);
    const buses = platform.links
      .filter(({ wires }) => wires)
      .map((link) => {
        const [length, cores] = [
          busLength(platform, link),
          (link.connects ?? platform.processors).length,
        ];
        const cycle = Math.max(
          process.cycle,
          context.service(WIRE_DELAY).delay(process, length, cores),
        );
        const { bandwidth = 1, instant } = platform.linkTypes.find(
          ({ name }) => name === link.type,
        )!;
        if (instant || bandwidth * cycle > process.width * (1 + 1e-9))
          throw new CheckError(
            `link '${link.name}' is faster than its wires allow; its bandwidth may be ${tidyAmount(process.width / cycle)} at most`,
            link.location,
          );
        const pairs = new Set(
          transfers
            .filter(({ resource }) => resource === link.name)
            .map(({ sender, receiver }) => [sender.resource, receiver.resource].sort().join('\n')),
        );
        return { length, cycle, redundancy: 1 - pairs.size / ((cores * (cores - 1)) / 2) };
      });
    const places = platform.processors.flatMap(({ place }) => place ?? []);
    const figures = {
      buses: buses.length,
      busLength: sum(buses.map(({ length }) => length)),
      slowestCycle: Math.max(0, ...buses.map(({ cycle }) => cycle)),
      redundancy: sum(buses.map(({ redundancy }) => redundancy)) / (buses.length || 1),
      chipArea:
        Math.max(0, ...places.map(({ x, width }) => x + width)) *
        Math.max(0, ...places.map(({ y, height }) => y + height)),
    };
    for (const [name, value] of Object.entries(figures)) context.metric(name, tidyAmount(value));
  },
});
