/** Spells out the actions of one process, and of the procedures that it calls, as steps. */
import { InputError } from '../diagnostics';
import type { NameSupply } from '../functions/values';
import { literal, signal } from '../hardware/build';
import { bindingOf, translate, type Binding, type Bindings } from './bindings';
import { behaviourNamed, Footprints } from './effects';
import type {
  Action,
  ActionOf,
  Behaviour,
  Processes,
  ProcessVariable,
  Term,
  TimingConstraint,
} from './model';
import type { MachineStep, ProcessMachine } from './system';
import { placeOf } from './terms';

const MOST_STEPS = 1_000_000;

/** One instance of a behaviour, as one thread sees it. */
interface Frame {
  behaviour: Behaviour;
  footprints: Footprints;
  bindings: Bindings;
  /** The unique name of each tag that a constraint names. */
  marks: Map<string, string>;
  /** The procedures that this thread has called, by callee and ports. */
  routines: Map<string, Routine>;
}

interface Routine {
  name: string;
  body: MachineStep;
  bindings: Bindings;
}

const sequence = (steps: MachineStep[]): MachineStep =>
  steps.length === 1 ? steps[0] : { kind: 'sequence', steps };

export class MachineBuilder {
  private readonly variables: ProcessVariable[] = [];
  private readonly constraints: TimingConstraint[] = [];
  private size = 0;

  constructor(
    private readonly processes: Processes,
    private readonly process: Behaviour,
    private readonly prefix: string,
    private readonly names: NameSupply,
  ) {}

  declare(variable: ProcessVariable): Binding {
    const name = this.names.fresh(this.prefix + variable.name);
    this.variables.push({ ...variable, name });
    return { read: signal(name, variable.width), writes: [{ name, low: 0 }] };
  }

  build(ports: Bindings): { machine: ProcessMachine; bindings: Bindings } {
    const { process, variables, constraints } = this;
    const { location } = process;
    const frame = this.frameOf(process, '', ports, new Map());
    const body: MachineStep = { kind: 'loop', body: this.stepOf(process.body, frame), location };
    const name = this.prefix.slice(0, -1) || process.name;
    return { machine: { name, variables, body, constraints, location }, bindings: frame.bindings };
  }

  private frameOf(
    behaviour: Behaviour,
    stem: string,
    terminals: Bindings,
    routines: Frame['routines'],
  ): Frame {
    const bindings = new Map(terminals);
    for (const variable of behaviour.variables)
      bindings.set(variable.name, this.declare({ ...variable, name: stem + variable.name }));
    const marks = new Map<string, string>();
    const markOf = (tag: string): string =>
      marks.get(tag) ?? marks.set(tag, this.names.fresh(this.prefix + stem + tag)).get(tag)!;
    for (const constraint of behaviour.constraints ?? [])
      this.constraints.push({
        ...constraint,
        from: markOf(constraint.from),
        to: constraint.to && markOf(constraint.to),
      });
    return {
      behaviour,
      footprints: new Footprints(this.processes, behaviour),
      bindings,
      marks,
      routines,
    };
  }

  /** A timed action starts once it has its cycle, and any other when control reaches it. */
  private stepOf(action: Action, frame: Frame): MachineStep {
    const { tag, location } = action;
    this.size += action.kind === 'idle' ? action.cycles : 1;
    if (this.size > MOST_STEPS)
      throw new InputError(`this process comes to over ${MOST_STEPS} steps`, this.process.location);
    const steps = this.stepsOf(action, frame).map((step) =>
      Object.assign(step, { location: step.location ?? location, action: step.action ?? action }),
    );
    if (tag === undefined) return sequence(steps);
    const isTimed = action.kind !== 'compound' && steps[0]?.kind === 'occupy';
    if (frame.marks.has(tag))
      steps.splice(Number(isTimed), 0, {
        kind: 'mark',
        tag: frame.marks.get(tag)!,
        location,
        action,
      });
    return { kind: 'scope', name: `:${tag}`, body: sequence(steps), location, action };
  }

  private stepsOf(action: Action, frame: Frame): MachineStep[] {
    const { bindings } = frame;
    const step = (child?: Action): MachineStep =>
      child ? this.stepOf(child, frame) : sequence([]);
    switch (action.kind) {
      case 'assign':
        return [
          ...occupy(Number(action.isTimed ?? false)),
          ...assign(action.target, translate(action.value, bindings), bindings),
        ];
      case 'idle':
        return occupy(action.cycles);
      case 'free':
        return assign(action.target, literal(action.target.width, 0), bindings, false);
      case 'send': {
        const { channel, ...data } = bindings.get(action.channel)!;
        return [
          ...occupy(1),
          ...set(data, translate(action.value, bindings)),
          ...handshake(channel!.valid, channel!.ready, data.read, action),
        ];
      }
      case 'receive': {
        const { channel, read } = bindings.get(action.channel)!;
        return [
          ...occupy(1),
          ...handshake(channel!.ready, channel!.valid, read, action),
          ...assign(action.target, read, bindings),
        ];
      }
      case 'compound':
        if (action.order === 'parallel') return this.fork(action.actions, frame);
        return (
          action.order === 'serial' ? action.actions : frame.footprints.layersOf(action.actions)
        ).map(step);
      case 'if':
        return [
          choose(translate(action.condition, bindings), step(action.body), step(action.otherwise)),
        ];
      case 'switch': {
        const steps = [...action.arms.map(({ body }) => step(body)), step(action.otherwise)];
        return [
          {
            kind: 'choose',
            selector: translate(action.selector, bindings),
            values: action.arms.map(({ values }) => values),
            steps,
          },
        ];
      }
      case 'loop': {
        const test = choose(translate(action.condition, bindings), sequence([]), {
          kind: 'leave',
          name: 'loop',
        });
        const { location, reason, mayLast } = action;
        Object.assign(test, { location, reason, mayLast });
        return [
          repeat(
            sequence(
              action.test === 'before' ? [test, step(action.body)] : [step(action.body), test],
            ),
          ),
        ];
      }
      case 'leave':
        return [{ kind: 'leave', name: `:${action.scope}` }];
      case 'call':
        return this.call(action, frame);
    }
  }

  /** A branch works on a copy of each variable that another writes, so that it sees the old value. */
  private fork(branches: Action[], frame: Frame): MachineStep[] {
    const footprints = branches.map((branch) => frame.footprints.of(branch));
    const copies: MachineStep[] = [];
    const steps = branches.map((branch, at) => {
      const bindings = new Map(frame.bindings);
      for (const name of footprints[at].reads) {
        const shared = bindings.get(name)!;
        const isOwn =
          !shared.channel && shared.writes.some((sink) => sink.name === placeOf(shared.read)?.name);
        if (!isOwn || !footprints.some(({ writes }, other) => other !== at && writes.has(name)))
          continue;
        const copy = this.declare({ name: `${name}_old`, width: shared.read.width });
        copies.push(...set(copy, shared.read));
        bindings.set(name, {
          ...shared,
          read: copy.read,
          writes: [...shared.writes, ...copy.writes],
        });
      }
      return this.stepOf(branch, { ...frame, bindings, routines: new Map() });
    });
    return steps.length > 0 ? [...copies, { kind: 'fork', steps }] : [];
  }

  private call({ callee: name, operands }: ActionOf<'call'>, frame: Frame): MachineStep[] {
    const callee = behaviourNamed(this.processes, name);
    const references = callee.terminals.map(({ kind, depth }, at) => {
      const binding = bindingOf(operands[at], frame.bindings);
      return kind !== 'value' || depth !== undefined || binding.isPort ? binding : undefined;
    });
    const key = JSON.stringify([name, references]);
    if (!frame.routines.has(key))
      frame.routines.set(key, this.routineOf(callee, references, frame));
    const routine = frame.routines.get(key)!;
    const copied = callee.terminals.flatMap(({ name: own, direction }, at) =>
      references[at] ? [] : { own: routine.bindings.get(own)!, direction, operand: operands[at] },
    );
    return [
      ...copied.flatMap(({ own, direction, operand }) =>
        direction === 'out' ? [] : set(own, translate(operand, frame.bindings)),
      ),
      { kind: 'call', name: routine.name, body: routine.body },
      ...copied.flatMap(({ own, direction, operand }) =>
        direction === 'in' ? [] : assign(operand, own.read, frame.bindings),
      ),
    ];
  }

  private routineOf(
    callee: Behaviour,
    references: (Binding | undefined)[],
    { routines }: Frame,
  ): Routine {
    const stem = `${callee.name}_`;
    const terminals = new Map(
      callee.terminals.map(({ name, width, location }, at) => [
        name,
        references[at] ?? this.declare({ name: stem + name, width, location }),
      ]),
    );
    const frame = this.frameOf(callee, stem, terminals, routines);
    return {
      name: this.prefix + callee.name,
      body: this.stepOf(callee.body, frame),
      bindings: frame.bindings,
    };
  }
}

function occupy(cycles: number): MachineStep[] {
  return Array.from({ length: cycles }, () => ({ kind: 'occupy' }));
}

/** A copy, which is the last sink and what the value may read, is written last. */
function set(
  { writes }: Pick<Binding, 'writes'>,
  value: Term,
  low = 0,
  index?: Term,
): MachineStep[] {
  return writes.map((sink) => ({
    kind: 'set',
    place: { name: sink.name, index, low: sink.low + low, width: value.width },
    value,
  }));
}

function assign(target: Term, value: Term, bindings: Bindings, drives = true): MachineStep[] {
  const { name, index, low } = placeOf(target)!;
  const binding = bindings.get(name)!;
  const enabling = binding.enable
    ? set({ writes: [binding.enable] }, literal(1, Number(drives)))
    : [];
  return [...set(binding, value, low, index && translate(index, bindings)), ...enabling];
}

function choose(selector: Term, whenTrue: MachineStep, whenFalse: MachineStep): MachineStep {
  return { kind: 'choose', selector, values: [['1']], steps: [whenTrue, whenFalse] };
}

/** Until a step of the body leaves `loop`. */
function repeat(body: MachineStep): MachineStep {
  return { kind: 'scope', name: 'loop', body: { kind: 'loop', body } };
}

/** A transfer happens in the first cycle in which both sides' signals are 1. */
function handshake(
  own: Binding,
  other: Binding,
  data: Term,
  { kind, channel, location }: ActionOf<'send' | 'receive'>,
): MachineStep[] {
  const test = choose(other.read, { kind: 'leave', name: 'loop' }, sequence([]));
  const waiting = repeat(Object.assign(test, { reason: `to ${kind} on '${channel}'`, location }));
  const nameOf = (term: Term): string => placeOf(term)!.name;
  const lines = { own: nameOf(own.read), other: nameOf(other.read), data: nameOf(data) };
  Object.assign(waiting, { transfer: { kind, channel, ...lines, width: data.width } });
  return [...set(own, literal(1, 1)), waiting, ...set(own, literal(1, 0))];
}
