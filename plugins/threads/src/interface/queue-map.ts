/** The registers of software that runs at its own pace. */
import { bitLength, indexWidth } from '@cosyra/ir';
import type { Wait } from '../flow/model';
import type { Plan } from '../flow/plan';
import { AddressMap } from './address-map';

/** The subject of the control FIFO's `pop`. */
export const CONTROL = 'control';

export function levelName(level: number): string {
  return level === 0 ? CONTROL : `${CONTROL}${level}`;
}

export function idWidthOf(plan: Plan): number {
  return indexWidth(plan.lastId + 1);
}

/** Those that the hardware ends. */
export function hardwareWaitsOf(plan: Plan): Wait[] {
  return plan.waits().filter(({ kind }) => kind === 'queue' || kind === 'timer');
}

export function mapQueues(plan: Plan): AddressMap {
  const map = new AddressMap();
  const { links, wiring, scheme, settings } = plan;
  const idWidth = idWidthOf(plan);
  if (scheme.controlFifo === 'hardware') {
    map.add('pop', CONTROL, idWidth + 1, `takes the next thread, if bit ${idWidth} is 1`);
    for (let level = 0; level < plan.levelCount; level++)
      map.add('push', levelName(level), idWidth, 'makes a thread ready');
  }
  for (const { name, width, end } of links.queues) {
    const [verb, state] = end.kind === 'send' ? ['sends', 'room'] : ['takes', 'a message'];
    map.add('data', name, width, `${verb} a message of ${width} bits`);
    map.add('ready', name, 1, `1 if there is ${state}`);
  }
  for (const { name, cycles, wait } of links.timers) {
    map.add('count', name, bitLength(BigInt(cycles)), 'starts the timer for so many cycles');
    if (wait) map.add('ready', name, 1, '1 if the timer has run out');
  }
  for (const { name } of hardwareWaitsOf(plan)) {
    if (scheme.controlFifo === 'hardware')
      map.add('wait', name, idWidth, 'the thread to make ready then');
    else if (scheme.controlFifo || settings.completion === 'interrupt')
      map.add('wait', name, 1, '1 asks for an interrupt then');
  }
  const lines = new Set(
    [...wiring.ends.values()].filter((it) => wiring.isSoftware(it.machine)).map((it) => it.other),
  );
  for (const name of new Set(wiring.software.flatMap((it) => [...wiring.portsReadBy(it).keys()]))) {
    const { width } = wiring.nets.get(name)!;
    if (!lines.has(name)) map.add('in', name, width, `a port of ${width} bits`);
  }
  for (const { name, width } of links.variables.values()) {
    if (name === links.alarm) map.add('out', name, 1, '1 reports an overrun');
    else if (wiring.shown.has(name)) map.add('out', name, width, `drives a port of ${width} bits`);
  }
  return map;
}
