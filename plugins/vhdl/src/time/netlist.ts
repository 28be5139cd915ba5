/** Gathers the top block: its ports, its nets, and a process for each of VHDL's. */
import { InputError } from '@cosyra/core';
import {
  actionsIn,
  compound,
  isConnectable,
  mapChildActions,
  mapOwnTerms,
  namesIn,
  placeOf,
  signal,
  termsOf,
} from '@cosyra/ir';
import type {
  Action,
  Behaviour,
  Connection,
  Location,
  Processes,
  ProcessVariable,
  Term,
  Terminal,
} from '@cosyra/ir';
import type { Draft, DraftProcess, Signal } from '../draft';
import { join, knownBits, slice, spansOf, substitute, type Span } from '../logic';

export const assign = (target: Term, value: Term, location?: Location): Action => ({
  kind: 'assign',
  target,
  value,
  location,
});
export const serial = (...actions: Action[]): Action => compound('serial', actions);

/** Some bits of a signal, and the net on which a process gives them. */
export interface Driver extends Span {
  signal: Signal;
  process: DraftProcess;
  net: Term;
}

export interface Member {
  name: string;
  variables: ProcessVariable[];
  body: Action;
  isImplicit?: boolean;
  location: Location;
  /** Nets that show terms over its variables. */
  shows: { net: Term; value: Term }[];
  /** Its channels, each with the name of one in the block and of the signal that it carries. */
  channels?: (Terminal & { outer: string; carries: string })[];
}

export class Netlist {
  readonly terminals: Terminal[] = [];
  readonly variables: ProcessVariable[] = [];
  readonly connections: Connection[] = [];
  private readonly behaviours: Behaviour[] = [];
  private readonly calls: Action[] = [];

  constructor(readonly draft: Draft) {}

  addPort({ name, direction, width, location }: Signal, kind: Terminal['kind'] = 'port'): void {
    this.terminals.push({ name, direction: direction!, kind, width, location });
  }

  net(stem: string, width: number, location?: Location): Term {
    const name = this.draft.names.fresh(stem);
    this.variables.push({ name, width, location });
    return signal(name, width);
  }

  connect(target: Term, value: Term, location?: Location): Term {
    this.connections.push({
      target,
      value,
      location,
      ...(!isConnectable(value) && { isUntimed: true }),
    });
    return target;
  }

  /** One for each run of bits that a process assigns. */
  drivers(): Driver[] {
    const drivers: Driver[] = [];
    const bySignal = new Map<Signal, DraftProcess[]>();
    for (const process of this.draft.processes)
      for (const [driven, mask] of process.drives) {
        const earlier = bySignal.get(driven) ?? [];
        const rival = earlier.find(({ drives }) => drives.get(driven)! & mask);
        if (rival)
          throw new InputError(
            `'${driven.name}' has two drivers, and the hardware has no resolution; assign it in one process`,
            process.location,
            [{ message: 'the other is here', location: rival.location }],
          );
        bySignal.set(driven, [...earlier, process]);
        for (const span of spansOf(mask))
          drivers.push({
            ...span,
            signal: driven,
            process,
            net: this.net(`${driven.name}_driver`, span.width, driven.location),
          });
      }
    return drivers;
  }

  /** `lookUp` gives the block's term for each name that the body reads and does not declare. */
  addProcess(
    { name, shows, location, channels = [], ...member }: Member,
    lookUp: (name: string) => Term,
  ): void {
    const body = withoutDeadStores(
      member.body,
      shows.flatMap(({ value }) => namesIn(value)),
    );
    const terms = [...actionsIn(body).flatMap(termsOf), ...shows.map(({ value }) => value)];
    const used = new Set(terms.flatMap(namesIn));
    const variables = member.variables.filter((variable) => used.delete(variable.name));
    const inputs = [...used].map((input) => ({ input, term: lookUp(input) }));
    const port = (own: string, direction: 'in' | 'out', { width }: Term): Terminal => ({
      name: own,
      direction,
      kind: 'port',
      width,
    });
    this.behaviours.push({
      kind: 'process',
      name,
      terminals: [
        ...inputs.map(({ input, term }) => port(input, 'in', term)),
        ...shows.map(({ net }) => port(placeOf(net)!.name, 'out', net)),
        ...channels.map(({ name: own, direction, kind, width }) => ({
          name: own,
          direction,
          kind,
          width,
        })),
      ],
      variables,
      body,
      isImplicit: member.isImplicit,
      connections: shows.map(({ net, value }) => ({ target: net, value })),
      location,
    });
    const operands = [
      ...inputs.map(({ term }) => term),
      ...shows.map(({ net }) => net),
      ...channels.map(({ outer, width }) => signal(outer, width)),
    ];
    this.calls.push({ kind: 'call', callee: name, operands, location });
  }

  /** Nets that nothing reads are left out. */
  finish(): Processes {
    const { name, sides, location } = this.draft;
    const sources = new Map(
      this.connections.map((connection) => [placeOf(connection.target)!.name, connection]),
    );
    const live = new Set([
      ...this.terminals.map((terminal) => terminal.name),
      ...this.calls.flatMap(termsOf).flatMap(namesIn),
    ]);
    for (const net of live)
      if (sources.has(net)) for (const read of namesIn(sources.get(net)!.value)) live.add(read);
    const top: Behaviour = {
      kind: 'block',
      name,
      terminals: this.terminals,
      variables: this.variables.filter((variable) => live.has(variable.name)),
      body: { kind: 'compound', order: 'parallel', actions: this.calls },
      connections: [...sources].flatMap(([net, connection]) => (live.has(net) ? connection : [])),
      location,
    };
    const behaviours = [...this.behaviours, top];
    return { top: name, behaviours, ...(Object.keys(sides).length > 0 && { sides }) };
  }
}

/** Each signal from its drivers. Bits that have none keep their first value. */
export function assemble(signals: Signal[], drivers: Driver[]): Map<Signal, Term> {
  const parts = new Map(signals.map((each) => [each, [] as Driver[]]));
  for (const driver of drivers.toSorted((one, other) => other.low - one.low))
    parts.get(driver.signal)!.push(driver);
  return new Map(
    [...parts].map(([each, own]) => {
      let top = each.width;
      const terms = own.flatMap(({ low, width, net }) => {
        const gap = slice(each.initial, low + width, top - low - width);
        top = low;
        return [gap, net];
      });
      return [each, join([...terms, slice(each.initial, 0, top)])];
    }),
  );
}

/** A process keeps what it has assigned to each signal in a variable, and shows that. */
export function memberOf(process: DraftProcess, body: Action, drivers: Driver[]): Member {
  const { name, location } = process;
  const kept = [...process.drives.keys()].map(({ next, width, initial, location: declared }) => ({
    name: next,
    width,
    initial: [`${knownBits(initial)}`],
    location: declared,
  }));
  const shows = drivers
    .filter((driver) => driver.process === process)
    .map(({ signal: driven, low, width, net }) => ({
      net,
      value: slice(signal(driven.next, driven.width), low, width),
    }));
  return { name, variables: [...process.variables, ...kept], body, location, shows };
}

/** Replaces names in all terms, and drops the branches that this rules out. */
export function specialise(action: Action, lookUp: (name: string) => Term | undefined): Action {
  const own = mapOwnTerms(action, (term) => substitute(term, lookUp));
  const chosen = own.kind === 'if' ? knownBits(own.condition) : undefined;
  if (own.kind === 'if' && chosen !== undefined)
    return specialise((chosen ? own.body : own.otherwise) ?? serial(), lookUp);
  return pruned(mapChildActions(own, (child) => specialise(child, lookUp)));
}

const isEmpty = (action?: Action): boolean =>
  !action || (action.kind === 'compound' && action.actions.length === 0);

function pruned(action: Action): Action {
  if (action.kind === 'if' && isEmpty(action.body) && isEmpty(action.otherwise)) return serial();
  if (action.kind !== 'compound') return action;
  const actions = action.actions.filter((part) => !isEmpty(part));
  return action.tag === undefined || actions.length === 0
    ? compound(action.order, actions)
    : { ...action, actions };
}

/** Known values have been put where they are used, which leaves many variables unread. */
export function withoutDeadStores(body: Action, observed: string[]): Action {
  const live = new Set(observed);
  const feeds = new Map<string, string[]>();
  for (const action of actionsIn(body)) {
    const names = termsOf(action).flatMap(namesIn);
    const target = action.kind === 'assign' && placeOf(action.target)!.name;
    if (!target) names.forEach((name) => live.add(name));
    else if (feeds.has(target)) feeds.get(target)!.push(...names);
    else feeds.set(target, names);
  }
  for (const name of live) feeds.get(name)?.forEach((source) => live.add(source));
  const sweep = (action: Action): Action =>
    action.kind === 'assign' && !live.has(placeOf(action.target)!.name)
      ? serial()
      : pruned(mapChildActions(action, sweep));
  return sweep(body);
}
