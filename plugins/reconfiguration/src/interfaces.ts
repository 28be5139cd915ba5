/** Synthesis of the programming interface: which type loads a device, and which devices share one. */
import { interfacesFor, isLater } from '@cosyra/ir';
import type { InterfaceType, Processor, Reboot } from '@cosyra/ir';
import type { Plan, Tenant } from './plan';
import { overlapsAny } from './overlap';

const bootTime = (bits: number, { width = 1, clock }: InterfaceType) => bits / (width * clock);

/** By rising cost, those that keep the boot-time limit, or else the fastest. One `undefined` for a type without a configuration. */
export function loadersFor(
  plan: Plan,
  type: number,
  tenants: Tenant[],
): (InterfaceType | undefined)[] {
  const { types, library, application } = plan.workload;
  const { configuration } = types[type];
  if (!configuration) return [undefined];
  const hasHost = plan.parts.some((part) => part.table && !types[part.type].operations);
  const timeOf = (loader: InterfaceType) => bootTime(configuration.bits, loader);
  const priceOf = (loader: InterfaceType) => plan.priceOf({ type, tenants, loader });
  const able = interfacesFor(types[type], library).filter(({ slave }) => hasHost || !slave);
  const limit = Math.max(application.limits?.bootTime ?? Infinity, Math.min(...able.map(timeOf)));
  const sorted = able
    .filter((loader) => !isLater(timeOf(loader), limit))
    .sort((a, b) => priceOf(a) - priceOf(b) || timeOf(a) - timeOf(b));
  // One that is dearer and no faster than another is of no use.
  return sorted.filter((loader, at) =>
    sorted.slice(0, at).every((cheaper) => timeOf(loader) < timeOf(cheaper)),
  );
}

/** A device with one mode may have been bought before there was a processor to load it more cheaply. */
export function reviewLoaders(plan: Plan): void {
  for (const part of plan.parts)
    if (part.loader && part.reboots.size === 0)
      plan.house(part, part.tenants, loadersFor(plan, part.type, part.tenants)[0]);
  plan.commit();
}

/** Puts each device on the first chain that still boots in time, and is free for its reboots. */
export function chainDevices(
  { parts, workload }: Plan,
  processors: Processor[],
  reboots: Reboot[],
): void {
  const limit = workload.application.limits?.bootTime ?? Infinity;
  const chains: { loader: InterfaceType; devices: Processor[]; time: number; reboots: Reboot[] }[] =
    [];
  parts.forEach(({ type, loader }, at) => {
    if (!loader) return;
    const time = bootTime(workload.types[type].configuration!.bits, loader);
    const own = reboots.filter(({ processor }) => processor === processors[at].name);
    const chain =
      chains.find(
        (each) =>
          each.loader === loader &&
          each.devices.length < (loader.devices ?? 1) &&
          !isLater(each.time + time, limit) &&
          !overlapsAny(each.reboots, own, workload.hyperperiod),
      ) ?? chains[chains.push({ loader, devices: [], time: 0, reboots: [] }) - 1];
    chain.devices.push(processors[at]);
    chain.time += time;
    chain.reboots.push(...own);
  });
  chains
    .filter(({ devices }) => devices.length > 1)
    .forEach(({ devices }, number) =>
      devices.forEach((device) => (device.chain = `chain${number + 1}`)),
    );
}
