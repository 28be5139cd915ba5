/** Declarations, and calls of the appendix's procedures and functions, which are spelt out in place. */
import { adviseName, literal } from '@cosyra/ir/portable';
import { fail, type Spot } from '../findings';
import { initialWords } from './dictionary';
import type { Meaning, Reference, Variable } from './expressions';
import { FLOW_STATEMENTS, FlowTranslator } from './flows';
import type { Call, Declarator, Expression, Parameter, Routine, Statement } from './syntax';
import { countOf } from './types';
import { constantValue, fit, type Value } from './values';

/** A larger array becomes a RAM, which cannot be cleared at once. */
const MOST_CLEARED_WORDS = 64;

const whole = (root: Variable): Reference => ({ root, low: 0, type: root.type });

export abstract class CallTranslator extends FlowTranslator {
  /** The run-time branches and loops around the statement in hand. */
  protected depth = 0;
  private readonly statics = new Map<Declarator, Variable>();
  private readonly active: Routine[] = [];

  /** A routine's body, which no `break` may leave. */
  protected abstract routineBody(body: Statement): void;

  protected assign(reference: Reference, value: Value, spot: Spot): void {
    const target = this.target(reference, spot);
    this.emit({ kind: 'assign', target, value: fit(value, target.width) }, spot);
  }

  protected declare(declarator: Declarator, isStatic: boolean): void {
    const scope = this.scopes.at(-1)!;
    const { name, type, count, initial = [], spot } = declarator;
    if (scope.has(name)) fail(`'${name}' is declared twice in this block`, spot);
    if (!type && (count || isStatic)) fail('an int cannot be static or an array', spot);
    scope.set(
      name,
      !type
        ? { kind: 'int', value: initial[0] && this.constant(initial[0]), depth: this.depth }
        : isStatic
          ? this.staticVariable(declarator)
          : this.plainVariable(declarator),
    );
  }

  /** All calls by one process share it. */
  private staticVariable(declarator: Declarator): Variable {
    const { name, count, initial = [], spot } = declarator;
    const type = this.typeOf(declarator.type!);
    const depth = count && countOf(count, this.constant);
    const known = this.statics.get(declarator);
    if (known?.type.width === type.width && known.count === depth) return known;
    const words = initialWords(initial, type, depth ?? 1, this.constant).map(String);
    const variable = this.allocate(name, type, spot, {
      storage: 'static',
      depth,
      initial: words.length ? words : undefined,
    });
    this.statics.set(declarator, variable);
    return variable;
  }

  private plainVariable({ name, type, count, initial = [], spot }: Declarator): Variable {
    const depth = count && countOf(count, this.constant);
    const words = depth ?? 1;
    if (words > MOST_CLEARED_WORDS)
      fail(`an array of over ${MOST_CLEARED_WORDS} items must be static, or a store`, spot);
    if (initial.length > words) fail(`there is room for ${words} values only`, spot);
    const variable = this.allocate(name, this.typeOf(type!), spot, { depth });
    for (let at = 0; at < words; at++) {
      const index = depth && this.index({ kind: 'number', value: BigInt(at), spot }, depth);
      const value = initial[at] ? this.value(initial[at]) : constantValue(0n);
      this.assign({ ...whole(variable), ...(index && { index }) }, value, spot);
    }
    return variable;
  }

  protected call(call: Call): Value | undefined {
    const { name, operands, spot } = call;
    const { routines } = this.dictionary;
    const routine = routines.get(name);
    if (!routine && FLOW_STATEMENTS.includes(name.toLowerCase())) return this.useFlow(call);
    if (!routine)
      return fail(
        `there is no procedure or function '${name}'; ${adviseName(name, [...routines.keys(), ...FLOW_STATEMENTS])}`,
        spot,
      );
    const { parameters, result, body } = routine;
    if (this.active.includes(routine))
      fail(`this call of '${name}' recurses, which hardware cannot`, spot);
    if (operands.length !== parameters.length)
      fail(`'${name}' takes ${parameters.length} arguments, not ${operands.length}`, spot);

    const results: [Reference, Variable][] = [];
    const scope = new Map(
      parameters.map((each, at) => [each.name, this.pass(each, operands[at], results)]),
    );
    const returned = result && this.allocate(`${name}_result`, this.typeOf(result), spot);
    if (returned) {
      scope.set('return_value', returned);
      this.assign(whole(returned), constantValue(0n), spot);
    }
    const outer = this.scopes;
    this.scopes = [scope];
    this.active.push(routine);
    this.routineBody(body);
    this.active.pop();
    this.scopes = outer;
    const valueOf = (variable: Variable): Value => ({
      term: this.termOf(whole(variable), spot),
      isSigned: variable.type.isSigned,
    });
    for (const [reference, variable] of results) this.assign(reference, valueOf(variable), spot);
    return returned && valueOf(returned);
  }

  /** Flows and arrays are passed by reference. Other values are copied in, and out by way of `results`. */
  private pass(
    parameter: Parameter,
    operand: Expression,
    results: [Reference, Variable][],
  ): Meaning {
    const { name, direction, flow, count } = parameter;
    const { spot } = operand;
    const type = parameter.type && this.typeOf(parameter.type);
    const demandWidth = (width: number): void => {
      if (type && width !== type.width)
        fail(`the parameter '${name}' has ${type.width} bits, and this has ${width}`, spot);
    };
    if (flow) {
      const wanted = direction === 'inout' ? 'both' : direction;
      const meaning = this.flow(operand, flow, wanted, false);
      demandWidth(meaning.type.width);
      return { ...meaning, type: type ?? meaning.type, direction: wanted };
    }
    if (count) {
      const { root, index, count: given } = this.reference(operand);
      const words = countOf(count, this.constant);
      if (root.kind !== 'variable' || index || given !== words || root.count !== words)
        fail(`the parameter '${name}' is an array of ${words} items`, spot);
      demandWidth(root.type.width);
      return root;
    }
    const variable = this.allocate(name, type!, spot);
    const reference = direction === 'in' ? undefined : this.reference(operand);
    const value =
      direction === 'out' ? { term: literal(1, 0), isSigned: false } : this.value(operand);
    // A computed value is as wide as it must be to be exact, so only a variable's width can be wrong.
    if (this.rootOf(operand)?.kind === 'variable' || reference)
      demandWidth(reference?.type.width ?? value.term.width);
    this.assign(whole(variable), value, spot);
    if (reference) results.push([reference, variable]);
    return variable;
  }
}
