/** Capacities, configurable devices with their interfaces, and service modules. */
import type { Amounts, Task } from '../application/model';
import { adviseName, namesOf, type Problems } from '../records/names';
import { costOn } from './levels';
import type { InterfaceType, Platform, Processor, ProcessorType } from './model';

/** Beyond these shares, the routing of a configurable device slows its circuits (Dave, "CRUSADE"). */
const USABLE_OF_DEVICE = new Map([
  ['logic', 0.7],
  ['pins', 0.8],
]);

export function needsOn(task: Task, type: ProcessorType): Amounts {
  return costOn(task, type.name)?.needs ?? task.needs ?? {};
}

export function usableCapacity({
  capacity = {},
  usable,
  configuration,
}: ProcessorType): [resource: string, amount: number][] {
  return Object.entries(capacity).map(([resource, amount]) => [
    resource,
    amount * (usable?.[resource] ?? (configuration && USABLE_OF_DEVICE.get(resource)) ?? 1),
  ]);
}

export function interfacesFor(
  { configuration }: ProcessorType,
  { interfaceTypes = [] }: Platform,
): InterfaceType[] {
  return interfaceTypes.filter(
    ({ name }) => configuration && (configuration.interfaces?.includes(name) ?? true),
  );
}

export interface Chain {
  type: InterfaceType;
  devices: Processor[];
  /** Of the interface and the stored images. */
  price: number;
  /** To load every device once. */
  bootTime: number;
}

/** For the checkers. A device that names no chain is one by itself. */
export function chainsOf({ processors, processorTypes, interfaceTypes }: Platform): Chain[] {
  const loaded = processors.filter((processor) => processor.interface !== undefined);
  return groupBy(loaded, 'chain').map((devices) => {
    const type = interfaceTypes!.find(({ name }) => name === devices[0].interface)!;
    const chain = { type, devices, price: type.price ?? 0, bootTime: 0 };
    for (const device of devices) {
      const { bits } = processorTypes.find(({ name }) => name === device.type)!.configuration!;
      chain.price += (type.bitPrice ?? 0) * bits * (device.modes?.length || 1);
      chain.bootTime += bits / ((type.width ?? 1) * type.clock);
    }
    return chain;
  });
}

/** A processor without the field is a group by itself. */
export function groupBy(processors: Processor[], field: 'chain' | 'module'): Processor[][] {
  const groups = new Map<string | Processor, Processor[]>();
  for (const processor of processors) {
    const key = processor[field] ?? processor;
    if (!groups.get(key)?.push(processor)) groups.set(key, [processor]);
  }
  return [...groups.values()];
}

/** Every processor's type must exist. */
export function checkDevices(platform: Platform, problems: Problems): void {
  const { processorTypes, processors, interfaceTypes = [] } = platform;
  problems.addRepeats('programming interface', interfaceTypes);
  for (const type of processorTypes) checkType(type, platform, problems);
  const typeOf = ({ type }: Processor) => processorTypes.find(({ name }) => name === type)!;
  const refuse = ({ name, location }: Processor, what: string) =>
    problems.add(() => `processor '${name}' ${what}`, location);
  for (const processor of processors) {
    const { modes = [], location } = processor;
    const able = namesOf(interfacesFor(typeOf(processor), platform));
    problems.addRepeats(
      'mode',
      modes.map(({ name }) => ({ name, location })),
    );
    if (!typeOf(processor).configuration) {
      if (processor.modes ?? processor.interface ?? processor.chain)
        refuse(processor, "has modes or an interface, so its type needs a 'configuration'");
    } else if (
      processor.interface === undefined ? modes.length > 1 : !able.includes(processor.interface)
    ) {
      refuse(processor, `needs an 'interface' that can load it; choose from ${able.join(', ')}`);
    }
  }
  for (const field of ['chain', 'module'] as const) {
    const shared = field === 'chain' ? 'interface' : 'type';
    for (const [first, ...others] of groupBy(processors, field)) {
      const odd = others.find((other) => other[shared] !== first[shared]);
      if (odd)
        refuse(odd, `shares a ${field} with '${first.name}', so it needs the same ${shared}`);
    }
  }
  if (problems.found.length > 0) return;
  for (const { type, devices } of chainsOf(platform)) {
    if (devices.length > (type.devices ?? 1))
      refuse(
        devices[0],
        `is on a chain of ${devices.length} devices, but '${type.name}' loads ${type.devices ?? 1}`,
      );
    if (
      type.slave &&
      processors.map(typeOf).every(({ kind, operations }) => kind === 'hardware' || operations)
    )
      refuse(devices[0], `is loaded as a slave, so the design needs a programmable processor`);
  }
}

function checkType(type: ProcessorType, platform: Platform, problems: Problems): void {
  const { configuration, capacity } = type;
  const refuse = (what: string) =>
    problems.add(() => `processor type '${type.name}' ${what}`, type.location);
  if (type.operations && type.kind === 'hardware')
    refuse("does one operation at a time, so remove 'kind: hardware'");
  if (!configuration) return;
  const known = namesOf(platform.interfaceTypes ?? []);
  const unknown = configuration.interfaces?.find((name) => !known.includes(name));
  if (type.kind !== 'hardware') refuse("has a configuration, so it needs 'kind: hardware'");
  if (configuration.partial && !capacity?.logic)
    refuse("is loaded in parts, so it needs a capacity of 'logic'");
  if (unknown) refuse(`names an unknown interface '${unknown}'; ${adviseName(unknown, known)}`);
  else if (interfacesFor(type, platform).length === 0)
    refuse("has a configuration, so add a way to load it under 'interfaceTypes'");
}
