/** The sequencing graph of a process: every control schedule that its order and its constraints allow. */
import { InputError } from '@cosyra/core';
import { behaviourNamed, Footprints, NameSupply } from '@cosyra/ir';
import type {
  Action,
  ActionOf,
  Activation,
  Behaviour,
  Control,
  PulseInterval,
  Location,
  Processes,
} from '@cosyra/ir';

/** Something that an operation waits for. */
type Pulse = Pick<PulseInterval, 'from' | 'if' | 'least'>;

export function sequencingGraphOf(processes: Processes): Control {
  const top = behaviourNamed(processes, processes.top);
  if (top.kind !== 'block') return new Sequencer(processes, top).run();
  const names = processes.behaviours
    .filter(({ kind }) => kind === 'process')
    .map(({ name }) => name);
  throw new InputError(
    `each process has its own controller, and '${top.name}' is a block; set top to one of ${names.join(', ')}`,
    top.location,
  );
}

class Sequencer {
  private readonly outputs: string[] = [];
  private readonly internal: string[] = [];
  private readonly edges: PulseInterval[] = [];
  private readonly delays: PulseInterval[] = [];
  private readonly activations: Activation[] = [];
  private readonly names = new NameSupply(['start', 'done'], '_');
  private readonly starts = new Map<string, string>();
  /** For each tag, the pulses of the statements that leave it. */
  private readonly leaving = new Map<string, string[]>();
  private readonly footprints: Footprints;
  private location?: Location;

  constructor(
    processes: Processes,
    private readonly behaviour: Behaviour,
  ) {
    this.footprints = new Footprints(processes, behaviour);
    this.location = behaviour.location;
  }

  run(): Control {
    const { outputs, internal, edges, delays, activations, behaviour } = this;
    delays.push({ from: 'start', to: 'done', assumed: true, ...this.place() });
    const last = this.add(behaviour.body, [{ from: 'start' }]);
    outputs.push('done');
    this.connect(last, 'done');
    for (const { bound, from, to, cycles, location } of behaviour.constraints ?? []) {
      if (to === undefined)
        throw new InputError(
          'a rate is no edge of a sequencing graph; bound the time between two tags',
          location,
        );
      this.location = location;
      const [first, second] = [from, to].map((tag) => this.starts.get(tag));
      if (first && second)
        edges.push({ from: first, to: second, [bound]: cycles, ...this.place() });
    }
    return { name: behaviour.name, outputs, internal, edges, delays, activations };
  }

  /** Gives what must all have happened when the action is over; nothing if it never ends in the usual way. */
  private add(action: Action, after: Pulse[]): Pulse[] {
    if (after.length === 0) return [];
    this.location = action.location ?? this.location;
    const { tag } = action;
    if (tag === undefined) return this.addForm(action, after);
    const start = this.vertex(tag, after);
    this.starts.set(tag, start);
    // A constraint speaks of the statement's own start, so that may not lag behind its tag.
    const first = this.edges.length;
    const last = this.addForm(action, [{ from: start }]);
    const followers = this.edges.slice(first).filter(({ from }) => from === start);
    if (followers.length === 1) followers[0].most = 0;
    const exits = this.leaving.get(tag) ?? [];
    return exits.length === 0
      ? last
      : this.join(tag, [last, ...exits.map((from) => [{ from }])], start);
  }

  private addForm(action: Action, after: Pulse[]): Pulse[] {
    switch (action.kind) {
      case 'compound':
        return this.addCompound(action, after);
      case 'if':
        return this.addChoice('if', [action.body, action.otherwise], after);
      case 'switch':
        return this.addChoice(
          'case',
          [...action.arms.map(({ body }) => body), action.otherwise],
          after,
        );
      case 'loop':
        return this.addLoop(action, after);
      case 'leave':
        this.leaving.set(action.scope, [
          ...(this.leaving.get(action.scope) ?? []),
          this.vertex(this.stem('break'), after),
        ]);
        return [];
      default:
        return this.addOperation(action, after);
    }
  }

  /** One of fixed delay is timed by the controller. Any other says when it is done. */
  private addOperation(action: Action, after: Pulse[]): Pulse[] {
    const stem = this.stem(action.kind === 'call' ? action.callee : action.kind);
    const start = this.vertex(`start_${stem}`, after, false);
    const { slots } = this.footprints.of(action);
    if (slots === 0) return [{ from: start }];
    const isFixed = action.kind === 'assign' || action.kind === 'idle';
    const done = isFixed ? this.output(`done_${stem}`, true) : this.fresh(`done_${stem}`);
    this.delays.push({
      from: start,
      to: done,
      ...(isFixed ? { least: slots, most: slots } : { least: 1, assumed: true }),
      ...this.place(),
    });
    return [{ from: done }];
  }

  private addCompound({ order, actions }: ActionOf<'compound'>, after: Pulse[]): Pulse[] {
    if (order === 'serial' || actions.length < 2)
      return actions.reduce((pulses, action) => this.add(action, pulses), after);
    const source = [{ from: this.vertex(this.stem('fork'), after) }];
    const ends: Pulse[][] = [];
    const ancestors: Set<number>[] = [];
    const isLast = actions.map(() => true);
    actions.forEach((action, at) => {
      ancestors[at] = new Set();
      const nearest: number[] = [];
      for (let other = at - 1; other >= 0 && order === 'data-parallel'; other--) {
        if (ancestors[at].has(other) || !this.footprints.depends(actions[other], action)) continue;
        nearest.push(other);
        isLast[other] = false;
        for (const ancestor of ancestors[other]) ancestors[at].add(ancestor);
      }
      ends[at] = this.add(
        action,
        nearest.length > 0 ? allOf(nearest.map((other) => ends[other])) : source,
      );
    });
    return allOf(ends.filter((_, at) => isLast[at]));
  }

  /** Each arm but the last has an input that says whether it is taken. */
  private addChoice(kind: string, arms: (Action | undefined)[], after: Pulse[]): Pulse[] {
    const stem = this.stem(kind);
    const test = this.vertex(`test_${stem}`, after);
    const inputs = arms.slice(1).map(() => this.fresh(stem));
    const ends = arms.map((arm, at) => {
      const guard = [
        ...inputs.slice(0, at).map((input) => `!${input}`),
        ...inputs.slice(at, at + 1),
      ].join(' & ');
      const taken = [{ from: test, ...(guard && { if: guard }) }];
      return arm ? this.add(arm, taken) : taken;
    });
    return this.join(stem, ends, test);
  }

  private addLoop({ test: place, body }: ActionOf<'loop'>, after: Pulse[]): Pulse[] {
    const stem = this.stem('while');
    const input = this.fresh(stem);
    const ways = [this.vertex(`enter_${stem}`, after)];
    const head = this.output(`begin_${stem}`, true);
    const tested = place === 'before' ? [{ from: head }] : this.add(body, [{ from: head }]);
    const test =
      tested.length === 0 || place === 'before'
        ? tested[0]?.from
        : this.vertex(`test_${stem}`, tested);
    const going = test === undefined ? [] : [{ from: test, if: input }];
    const again = place === 'before' ? this.add(body, going) : going;
    if (again.length > 0)
      ways.push(
        this.vertex(
          `repeat_${stem}`,
          again.map((pulse) => ({ ...pulse, least: 1 })),
        ),
      );
    this.activations.push({ from: ways, to: head, ...this.place() });
    return test === undefined ? [] : [{ from: test, if: `!${input}` }];
  }

  private join(stem: string, ways: Pulse[][], rearm: string): Pulse[] {
    const open = ways.filter((pulses) => pulses.length > 0);
    if (open.length < 2) return open.flat();
    const from = open.map((pulses) => this.vertex(`arm_${stem}`, pulses));
    const to = this.output(`end_${stem}`, true);
    this.activations.push({ from, to, rearm, ...this.place() });
    return [{ from: to }];
  }

  private vertex(name: string, after: Pulse[], isInternal = true): string {
    const start = this.output(name, isInternal);
    this.connect(after, start);
    return start;
  }

  private connect(pulses: Pulse[], to: string): void {
    for (const pulse of pulses) this.edges.push({ ...pulse, to, ...this.place() });
  }

  private output(name: string, isInternal: boolean): string {
    const terminal = this.fresh(name);
    this.outputs.push(terminal);
    if (isInternal) this.internal.push(terminal);
    return terminal;
  }

  private fresh(name: string): string {
    return this.names.fresh(name.replace(/^\d|\W/g, '_'));
  }

  private stem(kind: string): string {
    return this.location?.line === undefined ? kind : `${kind}_${this.location.line}`;
  }

  private place(): { location?: Location } {
    return this.location ? { location: this.location } : {};
  }
}

function allOf(parts: Pulse[][]): Pulse[] {
  return parts.some((pulses) => pulses.length === 0) ? [] : [...new Set(parts.flat())];
}
