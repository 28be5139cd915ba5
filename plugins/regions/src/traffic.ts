/** What passes between processes, and between each and the ports of the design. */
import { wordsIn } from '@cosyra/firmware';
import { namesReadBy, sourcesOfNets, sumOf } from '@cosyra/ir';
import type { Action, MachineStep, ProcessSystem, StepOf, Term } from '@cosyra/ir';
import type { MachineProfile } from './profile';

export interface Traffic {
  /** Machines, by number. */
  from: number;
  to: number;
  bits: number;
  /** Of the bus, if one of the two is software. */
  accesses: number;
  /** Whether anything passes outside a channel, so that the two may count on each other's cycles. */
  hasWires: boolean;
}

/** A variable that others can read. A message counts when it is sent, and any other value when it changes. */
interface Source {
  machine: number;
  width: number;
  times: number;
  isHandshake: boolean;
  isOfChannel: boolean;
}

export function trafficOf(system: ProcessSystem, profiles: MachineProfile[]): Traffic[] {
  const sources = new Map(profiles.flatMap((profile, at) => [...sourcesIn(profile, at)]));
  const reaches = new Map<string, Reach>();
  for (const { name, value } of system.nets) reaches.set(name, reachOf(value!, reaches));
  const pairs = new Map<string, Traffic>();
  profiles.forEach(({ actions }, reader) => {
    const nets = [...new Set([...actions.keys()].flatMap(namesReadBy))];
    for (const [name, bits] of merged(nets.flatMap((net) => reaches.get(net) ?? []))) {
      const source = sources.get(name);
      if (!source || source.machine === reader) continue;
      const [from, to] = [source.machine, reader].sort((one, other) => one - other);
      const pair = pairs.get(`${from} ${to}`) ?? {
        from,
        to,
        bits: 0,
        accesses: 0,
        hasWires: false,
      };
      const width = Math.min(bits, source.width);
      pair.bits += source.isHandshake ? 0 : source.times * width;
      pair.hasWires ||= !source.isOfChannel;
      pair.accesses += accessesOf({ ...source, width });
      pairs.set(`${from} ${to}`, pair);
    }
  });
  return [...pairs.values()].sort((one, other) => one.from - other.from || one.to - other.to);
}

/** For each machine, the accesses of the bus that it would make to the design's ports as software. */
export function portAccessesOf(system: ProcessSystem, profiles: MachineProfile[]): number[] {
  const nets = sourcesOfNets(system);
  const shown = new Set(system.outputs.flatMap(({ name }) => [...nets.get(name)!]));
  const inputs = new Map(system.inputs.map(({ name, width }) => [name, wordsIn(width)]));
  const wordsOf = (net: string): number =>
    Math.max(0, ...[...(nets.get(net) ?? [])].map((source) => inputs.get(source) ?? 0));
  return profiles.map((profile, at) => {
    const reads = sumOf(
      profile.runs,
      ([step, runs]) =>
        runs *
        sumOf(
          new Set(namesReadBy(step)),
          system.settled ? (net) => Number(nets.has(net)) : wordsOf,
        ),
    );
    const outputs = [...sourcesIn(profile, at)].filter(([name]) => shown.has(name));
    return reads + sumOf(outputs, ([, source]) => accessesOf(source));
  });
}

/** The two lines of a handshake together cost one look at a status. */
function accessesOf({ times, width, isHandshake }: Source): number {
  return isHandshake ? times / 2 : times * wordsIn(width);
}

function sourcesIn(profile: MachineProfile, machine: number): Map<string, Source> {
  const sources = new Map(
    profile.machine.variables.map(({ name, width }): [string, Source] => [
      name,
      {
        machine,
        width,
        times: profile.changes.get(name) ?? 0,
        isHandshake: false,
        isOfChannel: false,
      },
    ]),
  );
  const sends = new Map<string, number>();
  for (const { action, sets, times } of transfersIn(profile)) {
    const [data, line] = action.kind === 'send' ? sets : [undefined, sets[0]];
    for (const { place } of data ? [data, line] : [line])
      sends.set(place.name, (sends.get(place.name) ?? 0) + times);
    sources.get(line.place.name)!.isHandshake = true;
  }
  for (const [name, times] of sends)
    Object.assign(sources.get(name)!, { times, isOfChannel: true });
  return sources;
}

interface Transfer {
  action: Action;
  /** For a send: the data, and `valid` rising and falling. For a receive: `ready` likewise, then the target. */
  sets: StepOf<'set'>[];
  times: number;
}

function transfersIn(profile: MachineProfile): Transfer[] {
  const transfers: Transfer[] = [];
  for (const [step, action] of profile.actions) {
    if (action?.kind !== 'send' && action?.kind !== 'receive') continue;
    if (step.kind === 'occupy') transfers.push({ action, sets: [], times: 0 });
    if (step.kind === 'set') transfers.at(-1)!.sets.push(step);
  }
  const lowering = ({ action, sets }: Transfer): MachineStep =>
    sets[action.kind === 'send' ? 2 : 1];
  return transfers.map((transfer) => ({ ...transfer, times: profile.runsOf(lowering(transfer)) }));
}

/** The variables whose values reach a net, each with the bits of it that can. */
type Reach = Map<string, number>;

function merged(reaches: Reach[]): Reach {
  const all: Reach = new Map();
  for (const reach of reaches)
    for (const [name, bits] of reach) all.set(name, Math.max(bits, all.get(name) ?? 0));
  return all;
}

/** What only steers a choice passes no data. */
function reachOf(term: Term, nets: Map<string, Reach>): Reach {
  if (term.kind === 'literal') return new Map();
  if (term.kind !== 'apply') return nets.get(term.name) ?? new Map([[term.name, term.width]]);
  const data = term.operands.slice(Number(term.operator === 'select'));
  const all = merged(data.map((operand) => reachOf(operand, nets)));
  return new Map([...all].map(([name, bits]) => [name, Math.min(bits, term.width)]));
}
