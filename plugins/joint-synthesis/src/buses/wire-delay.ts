import { WIRE_DELAY, type Service, type WireDelay } from '@cosyra/core';
import type { WireProcess } from '@cosyra/ir';

/** The time to half the swing, over the time constant: of a lumped load, and of a distributed line. */
const LUMPED = Math.LN2;
const DISTRIBUTED = 0.38;

export const rlcLine: Service<WireDelay> = {
  token: WIRE_DELAY,
  name: 'rlc-line',
  summary:
    'A driven RC line with every core at its far end, added in quadrature to the time of flight.',
  isDefault: true,
  create: () => ({
    delay({ resistance, capacitance, inductance = 0, driver = 0, load = 0 }, length, cores) {
      const charging =
        LUMPED * driver * (capacitance * length + load * cores) +
        resistance * length * (DISTRIBUTED * capacitance * length + LUMPED * load * cores);
      return Math.hypot(charging, length * Math.sqrt(inductance * capacitance));
    },
  }),
};

/** A bus moves its width in each cycle, and no cycle is shorter than the wire's delay. */
export function bandwidthOf(
  model: WireDelay,
  process: WireProcess,
  length: number,
  cores: number,
): number {
  return process.width / Math.max(process.cycle, model.delay(process, length, cores));
}
