/** The statements that use flows, in all the spellings that the thesis has. */
import { adviseName, literal, type Term } from '@cosyra/ir/portable';
import { pinAt, type Net, type Pin } from '../check/flatten';
import { fail, type Spot } from '../findings';
import { allows } from '../links';
import {
  ExpressionTranslator,
  type FlowMeaning,
  type Reference,
  type Variable,
} from './expressions';
import type { Call, Expression } from './syntax';
import { fit, type Value } from './values';

/** The least and the most arguments. */
const ARGUMENTS = new Map(
  Object.entries({
    send: [2, 2],
    receive: [1, 2],
    msgwait: [1, 1],
    read: [1, 2],
    write: [2, 2],
    free: [1, 1],
    stread: [1, 2],
    stwrite: [2, 2],
    lock: [2, 2],
    unlock: [1, 1],
    stunlock: [1, 1],
    report: [1, 1],
  }),
);

export const FLOW_STATEMENTS = [...ARGUMENTS.keys()];

export abstract class FlowTranslator extends ExpressionTranslator {
  /** What plain assignments leave for each continuous flow. */
  private readonly shadows = new Map<Pin, { variable: Variable; spot: Spot }>();
  private readonly written = new Set<Pin>();
  private readonly routedSends = new Map<Pin, Spot>();
  private readonly locked = new Set<Pin>();

  protected useFlow({ name: written, operands, spot }: Call): Value | undefined {
    const name = written.toLowerCase();
    const [least, most] = ARGUMENTS.get(name)!;
    if (operands.length < least || operands.length > most)
      fail(`${name} takes ${least === most ? least : `${least} or ${most}`} arguments`, spot);
    const isFlow = (operand?: Expression): boolean =>
      !!operand && this.rootOf(operand)?.kind === 'flow';
    const [subject, other] =
      !isFlow(operands[0]) && isFlow(operands[1]) ? operands.toReversed() : operands;
    const { protocols } = this;
    const root = this.rootOf(subject);
    const isStore = root?.kind === 'flow' && root.pin.net.kind === 'store';
    switch (name === 'stunlock' || (name === 'free' && isStore) ? 'unlock' : name) {
      case 'send': {
        const { pin, type } = this.flow(subject, 'discrete', 'out');
        if (pinAt(pin.net, 'router', 'in')) this.routedSends.set(pin, spot);
        return void this.emit(protocols.send(pin, fit(this.value(other), type.width)), spot);
      }
      case 'receive': {
        const { pin, type } = this.flow(subject, 'discrete', 'in');
        return this.take(
          other,
          type,
          spot,
          (target) => this.emit(protocols.receive(pin, target), spot),
          true,
        );
      }
      case 'msgwait':
        return {
          term: protocols.waiting(this.flow(subject, 'discrete', 'in', false).pin),
          isSigned: false,
        };
      case 'read': {
        const source = this.continuous(subject, 'in');
        const value = this.termOf(source, spot);
        return this.take(other, source.type, spot, (target) =>
          this.emit({ kind: 'assign', target, value, isTimed: true }, spot),
        );
      }
      case 'write': {
        const target = this.driven(subject, 'out');
        const value = fit(this.value(other), target.width);
        return void this.emit({ kind: 'assign', target, value, isTimed: true }, spot);
      }
      case 'free':
        // Its own cycle lets the write before it show.
        this.emit({ kind: 'idle', cycles: 1 }, spot);
        return void this.emit({ kind: 'free', target: this.driven(subject, 'both') }, spot);
      case 'stread': {
        const { pin, type, address } = this.word(subject, 'in');
        return this.take(other, type, spot, (target) =>
          this.emit(protocols.load(pin, address, target), spot),
        );
      }
      case 'stwrite': {
        const { pin, type, address } = this.word(subject, 'out');
        return void this.emit(
          protocols.store(pin, address, fit(this.value(other), type.width)),
          spot,
        );
      }
      case 'lock': {
        const pin = this.routed(subject);
        this.locked.add(pin);
        return void this.emit(protocols.lock(pin, routerOutput(pin, other)), spot);
      }
      case 'unlock':
        return void this.emit(
          protocols.unlock(isStore ? this.flow(subject, 'store').pin : this.routed(subject)),
          spot,
        );
      default:
        return void this.emit(protocols.report(this.flow(subject, 'event', 'out').pin), spot);
    }
  }

  /** The bits that an assignment sets. Those of a continuous flow wait for the end of the run. */
  protected target(reference: Reference, spot: Spot): Term {
    const term = this.change(reference, spot);
    const { root } = reference;
    if (root.kind !== 'flow') return term;
    const { pin } = root;
    if (!this.shadows.has(pin)) {
      const stem = `${pin.name.replaceAll('\\', '_')}_next`;
      this.shadows.set(pin, { variable: this.allocate(stem, pin.net.type, spot), spot });
    }
    return this.termOf({ ...reference, root: this.shadows.get(pin)!.variable }, spot);
  }

  protected endRun(): void {
    for (const [pin, { variable, spot }] of this.shadows) {
      if (this.written.has(pin)) {
        this.findings.add(
          'warning',
          `this has no effect, since the process also writes '${pin.name}'`,
          spot,
        );
        continue;
      }
      const value = this.termOf({ root: variable, low: 0, type: variable.type }, spot);
      this.emit({ kind: 'assign', target: this.protocols.port(pin), value }, spot);
    }
    for (const [pin, spot] of this.routedSends)
      if (!this.locked.has(pin))
        fail(`'${pin.name}' enters a router, so this waits for ever without a lock`, spot);
  }

  /** A whole flow. */
  protected flow(
    expression: Expression,
    kind: Net['kind'],
    direction?: Pin['direction'],
    isChanged = true,
  ): FlowMeaning {
    const { spot } = expression;
    if (expression.kind !== 'name')
      return fail(`this must be the name of a whole ${kind} flow`, spot);
    const { name } = expression;
    const meaning = this.meaningOf(name, spot);
    if (meaning.kind !== 'flow' || !meaning.pin.net.kind.startsWith(kind))
      return fail(`'${name}' is no ${kind} flow`, spot);
    if (direction) checkDirection(meaning, direction, spot);
    if (isChanged) this.changes.push({ owner: meaning.pin, name, low: 0, width: 1, spot });
    return meaning;
  }

  private continuous(expression: Expression, direction: Pin['direction']): Reference {
    const reference = this.reference(expression);
    if (reference.root.kind !== 'flow')
      return fail('this must be a continuous flow', expression.spot);
    checkDirection(reference.root, direction, expression.spot);
    return reference;
  }

  private driven(expression: Expression, direction: Pin['direction']): Term {
    const reference = this.continuous(expression, direction);
    if (direction === 'out') this.written.add((reference.root as FlowMeaning).pin);
    return this.change(reference, expression.spot);
  }

  private word(
    expression: Expression,
    direction: Pin['direction'],
  ): FlowMeaning & { address: Term } {
    const isItem = expression.kind === 'item';
    const store = this.flow(isItem ? expression.base : expression, 'store', direction);
    const words = store.pin.net.words!;
    if (!isItem && words > 1)
      fail(`the store has ${words} words; choose one with [ ]`, expression.spot);
    return { ...store, address: isItem ? this.index(expression.index, words) : literal(1, 0) };
  }

  private routed(expression: Expression): Pin {
    const { pin } = this.flow(expression, 'discrete', 'out');
    return pinAt(pin.net, 'router', 'in')
      ? pin
      : fail(`'${pin.name}' does not enter a router`, expression.spot);
  }

  /** Puts what comes in into a variable if one is given, or else returns it. */
  private take(
    destination: Expression | undefined,
    { width, isSigned }: Reference['type'],
    spot: Spot,
    into: (target: Term) => void,
    isExact = false,
  ): Value | undefined {
    const target = destination && this.target(this.reference(destination), destination.spot);
    if (target?.width === width) return void into(target);
    if (target && isExact)
      fail(`the flow carries ${width} bits, and this has ${target.width}`, destination.spot);
    const value = { term: this.temporary('taken', width, spot), isSigned };
    into(value.term);
    return target
      ? void this.emit({ kind: 'assign', target, value: fit(value, target.width) }, spot)
      : value;
  }
}

function checkDirection(
  { pin, direction }: FlowMeaning,
  wanted: Pin['direction'],
  spot: Spot,
): void {
  if (allows(direction, wanted)) return;
  const [ins, outs] =
    pin.net.kind === 'store'
      ? ['is only read', 'is only written']
      : ['only comes in', 'only goes out'];
  fail(`'${pin.name}' ${direction === 'in' ? ins : outs} here; change the flow's direction`, spot);
}

function routerOutput({ net }: Pin, expression: Expression): Pin {
  const outputs = pinAt(net, 'router', 'in')!.unit.pins.filter(
    ({ direction }) => direction === 'out',
  );
  const names = outputs.map(({ name }) => name);
  const name = expression.kind === 'name' ? expression.name : '';
  return (
    outputs[names.indexOf(name)] ??
    fail(`this must name an output of the router; ${adviseName(name, names)}`, expression.spot)
  );
}
