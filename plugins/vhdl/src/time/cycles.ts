/**
 * A design on one clock, exact to the cycle. A clocked process becomes what it does at a rising edge,
 * and any other must be logic without memory, which becomes connections.
 */
import {
  actionsIn,
  allOnes,
  DIVISIONS,
  isOneOf,
  literal,
  namesIn,
  placeOf,
  signal,
  subtermsOf,
  termsOf,
  WIRING,
} from '@cosyra/ir';
import type { Action, Location, Processes, ProcessVariable, Term } from '@cosyra/ir';
import type { Draft, DraftProcess, Signal } from '../draft';
import { knownBits, maskOf, slice, substitute } from '../logic';
import {
  assemble,
  memberOf,
  Netlist,
  specialise,
  withoutDeadStores,
  type Driver,
  type Member,
} from './netlist';
import { States } from './states';
import { NotClocked, SymbolicRun, type Content, type Contents } from './symbolic';

/** A signal's value and its old value. */
type Moment = [number, number];

const RISING: Moment = [1, 0];
const OTHER_MOMENTS: Moment[] = [
  [0, 1],
  [0, 0],
  [1, 1],
];

/** The signals whose edges are asked for, and those that are waited on and have a clock's name. */
export function clocksOf({ signals, processes }: Draft): Signal[] {
  const read = new Set(
    processes
      .flatMap(({ body }) => actionsIn(body))
      .flatMap(termsOf)
      .flatMap(namesIn),
  );
  return signals.filter(({ name, old, edge }) => read.has(old) && (edge || /cl(oc)?k/i.test(name)));
}

/** Throws `NotClocked` if the design needs more than the cycles of one clock. */
export function byCycles(draft: Draft): Processes {
  const [clock, second] = clocksOf(draft);
  if (second)
    throw new NotClocked(
      `there are edges of both '${clock.name}' and '${second.name}'`,
      second.edge ?? second.location,
    );
  if (clock && (clock.direction !== 'in' || clock.width > 1))
    throw new NotClocked(
      `the clock '${clock.name}' is not an input of one bit`,
      clock.edge ?? clock.location,
    );
  return new ClockedDesign(draft, clock).build();
}

class ClockedDesign {
  private readonly netlist: Netlist;
  private readonly drivers: Driver[];
  private readonly terms = new Map<string, Term>();

  constructor(
    private readonly draft: Draft,
    private readonly clock: Signal | undefined,
  ) {
    this.netlist = new Netlist(draft);
    this.drivers = this.netlist.drivers();
  }

  build(): Processes {
    const { draft, netlist, clock } = this;
    for (const [each, driven] of assemble(draft.signals, this.drivers)) {
      if (each === clock) continue;
      const port = signal(each.name, each.width);
      if (each.direction) netlist.addPort(each);
      if (each.direction === 'out') netlist.connect(port, driven, each.location);
      // Logic reads the drivers themselves, so that one bit of a signal may follow from another.
      this.terms.set(each.name, each.direction === 'in' ? port : driven);
    }
    for (const process of draft.processes) {
      const names = new Set(actionsIn(process.body).flatMap(termsOf).flatMap(namesIn));
      if (!process.sensitivity) this.addWaiting(process);
      else if (clock && names.has(clock.old)) this.addClocked(process);
      else this.addLogic(process, names);
    }
    this.checkForRings();
    return netlist.finish();
  }

  private at([now, old]: Moment): (name: string) => Term | undefined {
    const { clock } = this;
    return (name) =>
      name === clock?.name ? literal(1, now) : name === clock?.old ? literal(1, old) : undefined;
  }

  private add(member: Member): void {
    const loop = actionsIn(member.body).find(({ kind }) => kind === 'loop');
    if (loop)
      throw new NotClocked(
        'this loop has no known bound, and does not wait for the clock',
        loop.location,
      );
    this.netlist.addProcess(member, (name) => this.terms.get(name)!);
  }

  private addWaiting(process: DraftProcess): void {
    const states = new States(process, this.draft.names);
    for (const {
      operands: [wakes, timeout],
      location,
    } of states.waits)
      if (
        timeout ||
        OTHER_MOMENTS.some((moment) => knownBits(substitute(wakes, this.at(moment))) !== 0n) ||
        (!this.clock && knownBits(wakes) !== 0n)
      )
        throw new NotClocked(
          'this waits for something other than a rising edge of the clock',
          location,
        );
    const member = memberOf(process, specialise(states.step(), this.at(RISING)), this.drivers);
    member.variables.push(states.variable);
    const firsts = new Map(
      this.draft.signals.flatMap(({ name, old, initial }) => [
        [name, initial],
        [old, initial],
      ]),
    );
    const contents = new SymbolicRun(
      (name) => firsts.get(name),
      (term) => term,
    ).run(
      states.start(),
      contentsOf(member.variables, ({ width, initial = [] }) => ({
        term: literal(width, initial[0] ?? 0),
        assigned: allOnes(width),
      })),
    );
    member.variables = member.variables.map((each) =>
      each.depth ? each : { ...each, initial: [`${knownBits(contents.get(each.name)!.term)}`] },
    );
    this.add(member);
  }

  /** Between edges it may only reset, and that shows at once on its signals. */
  private addClocked(process: DraftProcess): void {
    const { location } = process;
    if (!process.sensitivity!.has(this.clock!))
      throw new NotClocked('the sensitivity list lacks the clock', location);
    const member = memberOf(process, specialise(process.body, this.at(RISING)), this.drivers);
    const [between, ...others] = OTHER_MOMENTS.map((moment) =>
      specialise(process.body, this.at(moment)),
    );
    if (others.some((other) => JSON.stringify(other) !== JSON.stringify(between)))
      throw new NotClocked(
        'this process acts on the falling edge or the level of the clock',
        location,
      );
    const reset = withoutDeadStores(
      between,
      [...process.drives.keys()].map(({ next }) => next),
    );
    for (const action of actionsIn(between))
      if (action.kind === 'loop' || (action.kind === 'assign' && action.value.kind !== 'literal'))
        throw new NotClocked(
          'apart from the clock, a clocked process may only assign constants',
          action.location,
        );
    const tested = actionsIn(between)
      .filter(({ kind }) => kind !== 'assign')
      .flatMap(termsOf)
      .flatMap(namesIn);
    if (member.variables.some(({ name }) => tested.includes(name)))
      throw new NotClocked(
        'apart from the clock, a clocked process may only test signals',
        location,
      );
    this.checkSensitivity(process, new Set(tested));
    if (actionsIn(reset).some(({ kind }) => kind === 'assign')) {
      member.shows = [...process.drives.keys()].map(({ name, next, width }) => ({
        net: this.netlist.net(`${name}_register`, width),
        value: signal(next, width),
      }));
      const registers = new Map(member.shows.map(({ net, value }) => [namesIn(value)[0], net]));
      this.connect(
        process,
        reset,
        contentsOf(member.variables, ({ name, width }) => ({
          term: registers.get(name) ?? literal(width, 0),
          assigned: allOnes(width),
        })),
      );
    }
    this.add(member);
  }

  private addLogic(process: DraftProcess, read: Set<string>): void {
    if (this.clock && read.has(this.clock.name))
      throw new NotClocked('this uses the level of the clock', process.location);
    this.checkSensitivity(process, read);
    const { variables, shows } = memberOf(process, process.body, this.drivers);
    const body = withoutDeadStores(
      process.body,
      shows.flatMap(({ value }) => namesIn(value)),
    );
    this.connect(
      process,
      body,
      contentsOf(variables, ({ width }) => ({ term: literal(width, 0), assigned: 0n })),
    );
  }

  private checkSensitivity(
    { reads, sensitivity, location }: DraftProcess,
    names: Set<string>,
  ): void {
    for (const [read, mask] of reads)
      if (names.has(read.name) && mask & ~(sensitivity!.get(read) ?? 0n))
        throw new NotClocked(`the sensitivity list lacks '${read.name}'`, location);
  }

  private connect(process: DraftProcess, body: Action, before: Contents): void {
    const share = (term: Term, stem: string, location?: Location): Term => {
      const operators = subtermsOf(term).flatMap((part) =>
        part.kind === 'apply' ? part.operator : [],
      );
      if (operators.some((operator) => isOneOf(DIVISIONS, operator)))
        throw new NotClocked('this divides apart from the clock', location);
      if (operators.length < 4 && operators.every((operator) => isOneOf(WIRING, operator)))
        return term;
      return this.netlist.connect(this.netlist.net(stem, term.width, location), term, location);
    };
    const contents = new SymbolicRun((name) => this.terms.get(name), share).run(body, before);
    for (const driver of this.drivers.filter((each) => each.process === process)) {
      const { term, assigned } = contents.get(driver.signal.next)!;
      if (maskOf(driver) & ~assigned)
        throw new NotClocked(
          `'${driver.signal.name}' is not assigned on every path, so it is a latch`,
          process.location,
        );
      this.netlist.connect(driver.net, slice(term, driver.low, driver.width), process.location);
    }
  }

  private checkForRings(): void {
    const sources = new Map(
      this.netlist.connections.map((connection) => [placeOf(connection.target)!.name, connection]),
    );
    const isOpen = new Map<string, boolean>();
    const visit = (name: string): void => {
      const source = sources.get(name);
      if (isOpen.get(name))
        throw new NotClocked('this logic depends on its own result', source!.location);
      if (!source || isOpen.has(name)) return;
      isOpen.set(name, true);
      namesIn(source.value).forEach(visit);
      isOpen.set(name, false);
    };
    [...sources.keys()].forEach(visit);
  }
}

function contentsOf(
  variables: ProcessVariable[],
  content: (variable: ProcessVariable) => Content,
): Contents {
  return new Map(
    variables.filter(({ depth }) => !depth).map((variable) => [variable.name, content(variable)]),
  );
}
