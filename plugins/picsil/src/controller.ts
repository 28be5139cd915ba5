/**
 * A controller takes one transition in a cycle. A process that it governs says `idle` before each
 * run and waits for a `permit`, which is withheld while an event is being handled. A plain enable
 * would let a process restart before its own report had switched it off.
 */
import { indexWidth, literal, operate, type Action, type Term } from '@cosyra/ir';
import { isPrimitive, pinsIn, unitsIn } from '@cosyra/picsil';
import type {
  Activation,
  CheckedDesign,
  Condition,
  Move,
  Pin,
  StateMachine,
  Unit,
} from '@cosyra/picsil';
import type { Circuit, Part } from './circuit';
import { governorsOf, type Governor } from './governors';
import { plainName, type Lines } from './lines';
import { all, any, equals, HIGH, LOW, not, serial, set, when } from './logic';

/** A unit under the controller. `token` says that its `once` has yet to start. */
type Subject = Governor & { unit: Unit; token?: Term };

/** `from` is the number of a state, or -1 for reset. */
type Exit = Move & { from: number; fires: Term };

export function buildController(
  unit: Unit,
  design: CheckedDesign,
  circuit: Circuit,
  lines: Lines,
): void {
  new ControllerBuilder(unit, design, circuit, lines).build();
}

class ControllerBuilder {
  private readonly machine: StateMachine;
  private readonly part: Part;
  /** 0 after reset, and then one more than the state's number. */
  private readonly state: Term;
  private readonly subjects: Subject[];
  /** For each discrete event that comes in. `repeated` is a report that meets a flag which is set. */
  private readonly events = new Map<Pin, { flag: Term; isPending: Term; repeated: Term }>();
  /** What each cycle does before its transition. */
  private readonly opening: Action[] = [];

  constructor(
    private readonly unit: Unit,
    private readonly design: CheckedDesign,
    private readonly circuit: Circuit,
    private readonly lines: Lines,
  ) {
    this.machine = design.machines.get(unit)!;
    this.part = circuit.part(unit);
    this.state = this.part.variable('state', indexWidth(this.machine.states.length + 1));
    this.subjects = unitsIn(unit.parent!)
      .filter((each) => isPrimitive(each) || design.machines.has(each))
      .flatMap((each) =>
        governorsOf(each, design).flatMap((governor) =>
          governor.controller === unit ? { ...governor, unit: each } : [],
        ),
      );
  }

  build(): void {
    const { machine, part, state, subjects } = this;
    for (const pin of this.unit.pins.filter(({ net }) => net.kind === 'event'))
      if (pin.direction === 'in') this.listen(pin);
      else this.opening.push(set(this.port(pin), LOW));
    for (const subject of subjects.filter(({ unit }) => isPrimitive(unit))) this.watch(subject);
    const exits: Exit[][] = [
      [{ ...machine.reset, from: -1, fires: this.isIn(-1) }],
      ...machine.states.map((_, from) => this.exitsOf(from)),
    ];
    for (const subject of subjects) this.permit(subject, exits.flat());
    const arms = exits.map((own, code) => ({
      values: [`${code}`],
      body:
        own.reduceRight<Action | undefined>(
          (rest, exit) => when(exit.fires, this.take(exit), rest),
          undefined,
        ) ?? serial(),
    }));
    part.body = serial(...this.opening, {
      kind: 'switch',
      selector: state,
      arms,
      location: part.location,
    });
  }

  private share(name: string, value: Term): Term {
    return this.circuit.share(this.part, `${this.unit.name}_${plainName(name)}`, value);
  }

  private port({ net, direction }: Pin): Term {
    return this.part.use(this.lines.data(net), direction === 'in' ? 'in' : 'out');
  }

  private line({ unit }: Subject, role: 'idle' | 'start' | 'stop'): Term {
    return this.part.use(this.lines.activation(unit, role), role === 'stop' ? 'out' : 'in');
  }

  private isIn(number: number): Term {
    return equals(this.state, number + 1);
  }

  private activationIn(number: number, { process }: Subject): Activation {
    return this.machine.states[number]?.table.get(process)!.activation ?? 'off';
  }

  private has(subject: Subject, activation: Activation): Term {
    const numbers = [...this.machine.states.keys()].filter(
      (number) => this.activationIn(number, subject) === activation,
    );
    return any(numbers.map((number) => this.isIn(number)));
  }

  private listen(pin: Pin): void {
    const variable = (role: string): Term =>
      this.part.variable(`${plainName(pin.name)}_${role}`, 1);
    const wire = this.port(pin);
    const seen = pin.net.pins.some(({ unit }) => isPrimitive(unit)) && variable('seen');
    const arrives = seen ? operate('xor', wire, seen) : wire;
    const [flag, repeated] = ['flag', 'repeated'].map(variable);
    const isPending = this.share(`${pin.name}_pending`, any([flag, arrives]));
    this.events.set(pin, { flag, isPending, repeated });
    this.opening.push(
      set(repeated, all([flag, arrives])),
      set(flag, isPending),
      seen ? set(seen, wire) : serial(),
    );
  }

  private watch(subject: Subject): void {
    const clear = (register: Term, role: 'idle' | 'start'): void =>
      void this.opening.push(set(register, all([register, not(this.line(subject, role))])));
    if (this.machine.states.some((_, number) => this.activationIn(number, subject) === 'once'))
      clear((subject.token = this.part.variable(`${subject.unit.name}_token`, 1)), 'start');
    if (subject.aborts) clear(this.line(subject, 'stop'), 'idle');
  }

  private holds(condition: Condition): Term {
    if (condition.operator !== 'flow')
      return operate(
        condition.operator,
        ...condition.operands.map((operand) => this.holds(operand)),
      );
    return this.events.get(condition.pin)?.isPending ?? this.port(condition.pin);
  }

  private exitsOf(from: number): Exit[] {
    const { name, exits } = this.machine.states[from];
    const isAwake = governorsOf(this.unit, this.design).map(({ controller }) =>
      this.part.use(this.lines.activation(this.unit, 'permit', controller), 'in'),
    );
    const runsHaveEnded = (): Term =>
      all(
        this.subjects.flatMap((subject) =>
          subject.token && this.activationIn(from, subject) === 'once'
            ? [not(subject.token), this.line(subject, 'idle')]
            : [],
        ),
      );
    const earlier: Term[] = [];
    return exits.map((move) => {
      const isEnabled = move.event ? this.holds(move.event) : runsHaveEnded();
      const fires = all([this.isIn(from), ...isAwake, isEnabled, ...earlier.map(not)]);
      earlier.push(this.share(`${name}_to_${this.machine.states[move.to].name}`, fires));
      return { ...move, from, fires: earlier.at(-1)! };
    });
  }

  private permit(subject: Subject, exits: Exit[]): void {
    const { unit, process, token, aborts } = subject;
    const wire = this.lines.activation(unit, 'permit', this.unit);
    const [isOn, isOnce] = [this.has(subject, 'on'), this.has(subject, 'once')];
    if (!isPrimitive(unit)) return void this.part.connect(wire, any([isOn, isOnce]));
    const unsettling = exits.filter(
      ({ from, to, event, starts }) =>
        this.activationIn(from, subject) !== 'off' &&
        (pinsIn(event).some((pin) => this.events.has(pin)) ||
          starts.includes(process) ||
          this.activationIn(from, subject) !== this.activationIn(to, subject)),
    );
    const obstacles = [
      ...unsettling.map(({ fires }) => fires),
      ...(aborts ? [this.line(subject, 'stop')] : []),
    ];
    this.part.connect(
      wire,
      all([token ? any([isOn, all([isOnce, token])]) : isOn, ...obstacles.map(not)]),
    );
  }

  private take({ id, from, to, event, actions, starts }: Exit): Action {
    const { state, subjects } = this;
    const consumed = [...new Set(pinsIn(event))].flatMap((pin) => this.events.get(pin) ?? []);
    const isStopped = (subject: Subject): boolean =>
      subject.aborts &&
      isPrimitive(subject.unit) &&
      this.activationIn(from, subject) !== 'off' &&
      this.activationIn(to, subject) === 'off';
    const action = serial(
      set(state, literal(state.width, to + 1)),
      ...consumed.map(({ flag, repeated }) => set(flag, repeated)),
      ...actions.map(({ pin, level }) => set(this.port(pin), level ? HIGH : LOW)),
      ...subjects.flatMap(({ token, process }) =>
        token && starts.includes(process) ? set(token, HIGH) : [],
      ),
      ...subjects.filter(isStopped).map((subject) => set(this.line(subject, 'stop'), HIGH)),
    );
    return { ...action, location: this.design.findings.spotOf(id).location };
  }
}
