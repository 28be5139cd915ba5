/**
 * VHDL's simulation cycle as hardware, for any design. A delta cycle begins in each clock cycle in which
 * no process is busy, and time advances, taking new inputs, when a delta cycle would have no event.
 */
import { InputError } from '@cosyra/core';
import {
  actionsIn,
  bitLength,
  literal,
  mapChildActions,
  namesIn,
  signal,
  termsOf,
} from '@cosyra/ir';
import type { Action, ActionOf, Processes, ProcessVariable, Term } from '@cosyra/ir';
import { eventOn, isCall, type Draft, type DraftProcess, type Signal } from '../draft';
import { all, any, fold, knownBits, NO, not, YES } from '../logic';
import { assemble, assign, memberOf, Netlist, serial, type Driver, type Member } from './netlist';

const greatestDivisor = (one: bigint, other: bigint): bigint =>
  other === 0n ? one : greatestDivisor(other, one % other);

/** With `ignoresDurations`, every timeout is one step. */
export function byEvents(draft: Draft, ignoresDurations: boolean): Processes {
  if (draft.delays.length > 0)
    throw new InputError(
      "'after' cannot be made hardware in a design that is timed by events; use 'wait for'",
      draft.delays[0],
    );
  return new EventKernel(draft, ignoresDurations).build();
}

class EventKernel {
  private readonly netlist: Netlist;
  /** Whether a delta cycle begins, and whether time advances. */
  private readonly ready: Term;
  private readonly settled: Term;
  private readonly step: bigint;
  private readonly terms = new Map<string, Term>();
  private readonly keeper: Member;
  private readonly updates: Action[] = [];
  /** Each says that a process waits for no time, and so asks for one more delta cycle. */
  private readonly yielding: Term[] = [];

  constructor(
    private readonly draft: Draft,
    private readonly ignoresDurations: boolean,
  ) {
    const { names, location } = draft;
    this.netlist = new Netlist(draft);
    this.ready = this.known(this.netlist.net('ready', 1));
    this.settled = this.known(signal(names.fresh('settled'), 1));
    this.keeper = {
      name: names.fresh('signals'),
      variables: [],
      body: serial(),
      isImplicit: true,
      location,
      shows: [],
    };
    const waits = draft.processes
      .flatMap(({ body }) => actionsIn(body))
      .filter((action) => isCall(action, 'wait'));
    this.step = waits
      .map(({ operands: [, timeout] }) => (timeout ? knownBits(timeout)! : 0n))
      .reduce(greatestDivisor, 0n);
  }

  build(): Processes {
    const { draft, netlist, ready, settled } = this;
    for (const port of draft.signals.filter(({ direction }) => direction)) netlist.addPort(port);
    netlist.terminals.push({ name: namesIn(settled)[0], direction: 'out', kind: 'port', width: 1 });
    const drivers = netlist.drivers();
    const members = draft.processes.map((process) => this.memberOf(process, drivers));
    const read = new Set(
      members
        .flatMap(({ body }) => actionsIn(body))
        .flatMap(termsOf)
        .flatMap(namesIn),
    );
    const quiet = [...assemble(draft.signals, drivers)].map(([each, driven]) =>
      this.keep(each, driven, read.has(each.old)),
    );
    netlist.connect(ready, not(any(members.map(({ shows }) => shows.at(-1)!.net))));
    netlist.connect(settled, all([ready, ...quiet, ...this.yielding.map(not)]));
    for (const member of [...members, { ...this.keeper, body: serial(...this.updates) }])
      if (member.shows.length > 0) netlist.addProcess(member, (name) => this.terms.get(name)!);
    return { ...netlist.finish(), settled: namesIn(settled)[0] };
  }

  private known(term: Term): Term {
    this.terms.set(namesIn(term)[0], term);
    return term;
  }

  /** Gives a signal the value that it has in this delta cycle. The result says that it wakes nobody. */
  private keep(kept: Signal, driven: Term, isWatched: boolean): Term {
    const { name, old, width, direction, location } = kept;
    const { netlist, ready, settled } = this;
    const now =
      direction === 'out' ? signal(name, width) : netlist.net(`${name}_now`, width, location);
    const held = this.delayed(kept, name, 'held');
    netlist.connect(
      now,
      direction === 'in'
        ? fold('select', settled, signal(name, width), held)
        : fold('select', ready, driven, held),
    );
    this.terms.set(name, now);
    if (!isWatched) return YES;
    this.terms.set(
      old,
      netlist.connect(
        netlist.net(`${name}_before`, width, location),
        fold('select', ready, held, this.delayed(kept, old, 'earlier')),
      ),
    );
    return direction === 'in' ? YES : fold('eq', driven, held);
  }

  /** A net with the value that `source` had in the last clock cycle. */
  private delayed(
    { name: stem, width, initial, location }: Signal,
    source: string,
    suffix: string,
  ): Term {
    const register = signal(this.draft.names.fresh(`${stem}_${suffix}`), width);
    const net = this.netlist.net(`${stem}_${suffix}_out`, width, location);
    this.keeper.variables.push({
      name: register.name,
      width,
      initial: [`${knownBits(initial)}`],
      location,
    });
    this.keeper.shows.push({ net, value: register });
    this.updates.push(assign(register, signal(source, width)));
    return net;
  }

  /** It is busy from the reset to its first wait, and from each waking to the next wait. Its last net shows that. */
  private memberOf(process: DraftProcess, drivers: Driver[]): Member {
    const { location, sensitivity } = process;
    const variables: ProcessVariable[] = [];
    const declare = (stem: string, width: number, ...initial: string[]): Term => {
      variables.push({ name: this.draft.names.fresh(stem), width, initial, location });
      return signal(variables.at(-1)!.name, width);
    };
    const shows: Member['shows'] = [];
    const busy = declare('busy', 1, '1');
    const spellOut = (action: Action): Action =>
      isCall(action, 'wait')
        ? serial(assign(busy, NO), this.waitOf(action, declare, shows), assign(busy, YES))
        : mapChildActions(action, spellOut);
    const body: Action = sensitivity
      ? {
          kind: 'if',
          condition: fold('or', busy, fold('and', this.ready, eventOn(sensitivity))),
          body: serial(assign(busy, YES), process.body, assign(busy, NO)),
          location,
        }
      : spellOut(process.body);
    const member = memberOf(process, body, drivers);
    member.variables.push(...variables);
    member.shows.push(...shows, { net: this.netlist.net(`${process.name}_busy`, 1), value: busy });
    return member;
  }

  private waitOf(
    { operands: [wakes, timeout], location }: ActionOf<'call'>,
    declare: (stem: string, width: number) => Term,
    shows: Member['shows'],
  ): Action {
    const until = (ends: Term, body = serial()): Action => ({
      kind: 'loop',
      test: 'before',
      condition: not(ends),
      body,
      location,
    });
    const woken = fold('and', this.ready, wakes);
    if (!timeout) return until(woken);
    if (knownBits(timeout) === 0n && !this.ignoresDurations) {
      const yields = declare('yields', 1);
      const net = this.netlist.net('yields_out', 1);
      shows.push({ net, value: yields });
      this.yielding.push(net);
      return serial(assign(yields, YES), until(this.ready), assign(yields, NO));
    }
    const steps = this.ignoresDurations ? 1n : knownBits(timeout)! / this.step;
    if (steps === 1n) return until(fold('or', woken, this.settled));
    const width = bitLength(steps - 1n);
    const timer = declare('timer', width);
    const tick: Action = {
      kind: 'if',
      condition: this.settled,
      body: assign(timer, fold('sub', timer, literal(width, 1))),
    };
    const expires = fold('and', this.settled, fold('eq', timer, literal(width, 0)));
    return serial(
      assign(timer, literal(width, steps - 1n)),
      until(fold('or', woken, expires), tick),
    );
  }
}
