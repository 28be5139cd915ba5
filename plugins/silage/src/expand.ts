/** Expands calls, arrays and tuples into equations for single words. */
import { adviseName, WIDEST, type Location } from '@cosyra/ir';
import {
  fail,
  integer,
  sameFormat,
  type Format,
  type Signal,
  type System,
  type Value,
} from './equations';
import { applied, fitted, isManifest, isManifestTest } from './manifest';
import {
  castTo,
  indexView,
  mapView,
  rankOf,
  Site,
  viewOf,
  wordView,
  type Part,
  type View,
} from './site';
import { statementsIn } from './syntax';
import type {
  Expression,
  Formal,
  FunctionSyntax,
  Range,
  Reference,
  Statement,
  TypeSyntax,
} from './syntax';
import { listRank, usesIn } from './uses';

type Call = Extract<Expression, { kind: 'call' }>;

/** One call of a function. */
interface Frame {
  functions: Map<string, FunctionSyntax>;
  /** The functions under way; the last is this one. */
  stack: FunctionSyntax[];
  views: Map<string, View>;
  /** What it may define. */
  parts: Map<string, Part>;
}

const BUILT_IN = new Map(
  Object.entries({ abs: 1, min: 2, max: 2, lookup: 2, shiftleft: 2, shiftright: 2 }),
);

export function expand(functions: Map<string, FunctionSyntax>, top: FunctionSyntax): System {
  const { name, location } = top;
  const system: System = {
    name,
    inputs: [],
    outputs: [],
    signals: [],
    body: [],
    initials: [],
    location,
  };
  new Expander(
    { functions, stack: [top], views: new Map(), parts: new Map() },
    new Site(system),
  ).top(system);
  return system;
}

class Expander {
  constructor(
    private readonly frame: Frame,
    private readonly site: Site,
    private readonly iterators = new Map<string, View>(),
  ) {}

  private get func(): FunctionSyntax {
    return this.frame.stack.at(-1)!;
  }

  top(system: System): void {
    const port = (formal: Formal, part: Part): Signal =>
      Object.assign(part.signal, {
        sizes: formal.sizes.map((size) => size && this.constant(size, 'a size', 1, 2 ** 20)),
      });
    for (const formal of this.func.parameters) {
      if (!formal.type || formal.sizes.includes(undefined))
        fail(
          `the input '${formal.name}' needs a type, and a size if it is an array`,
          formal.location,
        );
      system.inputs.push(port(formal, this.own(formal)));
    }
    for (const formal of this.func.results) system.outputs.push(port(formal, this.own(formal)));
    this.body();
  }

  /** Declares a parameter, a result or a local signal. */
  private own(
    { name, type, sizes, location }: Formal,
    rank = sizes.length || this.writtenRank(name),
  ): Part {
    const owner = this.frame.stack.length > 1 ? this.func.name : undefined;
    return this.bind(
      name,
      this.site.declare({ name, owner, rank, declared: this.format(type), location }),
    );
  }

  private bind(name: string, part: Part): Part {
    this.frame.parts.set(name, part);
    this.frame.views.set(name, viewOf(part));
    return part;
  }

  /** A signal has as many indices as the function ever gives it. */
  private writtenRank(name: string): number {
    if (this.func.parameters.some((formal) => formal.name === name)) return 0;
    return usesIn(this.func).ranks.get(name) ?? 0;
  }

  private body(): void {
    const { body, parameters } = this.func;
    const constants = this.findConstants();
    for (const statement of statementsIn(body))
      for (const { name, location } of statement.kind === 'definition' ? statement.targets : []) {
        if (parameters.some((formal) => formal.name === name))
          fail(`'${name}' is a parameter, so it cannot be defined`, location);
        if (!this.frame.views.has(name)) this.own({ name, sizes: [], location });
      }
    for (const statement of body) if (!constants.has(statement)) this.statement(statement);
  }

  /** A name that is defined once, as a number, stands for that number, so it can be a bound. */
  private findConstants(): Set<Statement> {
    const { views } = this.frame;
    const { delayed, ranks, definitions } = usesIn(this.func);
    const found = new Set<Statement>();
    const isKnown = (value: Expression): boolean => {
      if (value.kind === 'apply') return value.operands.every(isKnown);
      const view = value.kind === 'name' ? views.get(value.name) : undefined;
      return (
        value.kind === 'number' || (view?.rank === 0 && isConstant(view.at([], value.location)))
      );
    };
    for (let before = -1; before < found.size;) {
      before = found.size;
      for (const statement of this.func.body) {
        if (statement.kind !== 'definition' || statement.targets.length > 1) continue;
        const [{ name }] = statement.targets;
        if (
          views.has(name) ||
          delayed.has(name) ||
          ranks.get(name) ||
          definitions.get(name)! > 1 ||
          !isKnown(statement.value)
        )
          continue;
        views.set(name, wordView(this.word(statement.value)));
        found.add(statement);
      }
    }
    return found;
  }

  private statement(statement: Statement): void {
    const { location } = statement;
    if (statement.kind === 'iteration') {
      const [inside] = this.iterate(statement.range, location);
      for (const each of statement.body) inside.statement(each);
    } else if (statement.kind === 'initial') {
      const age = this.manifest(statement.age, 'a delay');
      this.assign([this.target(statement.target)], statement.value, location, age);
    } else
      this.assign(
        statement.targets.map((target) => this.target(target)),
        statement.value,
        location,
      );
  }

  private iterate({ iterator, first, last }: Range, location: Location): [Expander, Value] {
    const [site, value] = this.site.repeat(
      iterator,
      this.manifest(first, 'a bound'),
      this.manifest(last, 'a bound'),
      location,
    );
    return [
      new Expander(this.frame, site, new Map(this.iterators).set(iterator, wordView(value))),
      value,
    ];
  }

  private target({ name, indices, location }: Reference): Part {
    if (this.iterators.has(name))
      fail(`'${name}' is an iterator, so it cannot be defined`, location);
    const part = this.frame.parts.get(name) ?? this.unknown(name, location);
    if (indices.length > rankOf(part))
      fail(`'${name}' takes ${rankOf(part)} indices, not ${indices.length}`, location);
    return {
      ...part,
      prefix: [
        ...part.prefix,
        ...indices.map((index) => this.manifest(index, 'the index of a definition')),
      ],
    };
  }

  private unknown(name: string, location: Location): never {
    return fail(
      `'${name}' is never defined; ${adviseName(name, [...this.frame.views.keys()])}`,
      location,
    );
  }

  private assign(parts: Part[], value: Expression, location: Location, age?: Value): void {
    if (value.kind === 'call' && this.frame.functions.has(value.name) && !age)
      return void this.call(value, parts);
    if (value.kind === 'list' && parts.length === 1) {
      const [part] = parts;
      if (rankOf(part) === 0)
        fail(`'${part.signal.name}' takes no more indices, so it cannot be a list`, location);
      return value.operands.forEach((item, at) =>
        this.assign([{ ...part, prefix: [...part.prefix, integer(at)] }], item, item.location, age),
      );
    }
    this.counted(this.views(value), parts.length, location).forEach((view, at) =>
      this.site.define(parts[at], view, location, age),
    );
  }

  private counted<Each>(items: Each[], count: number, location: Location): Each[] {
    return items.length === count
      ? items
      : fail(`this gives ${items.length} values where ${count} are wanted`, location);
  }

  private view(expression: Expression): View {
    return this.counted(this.views(expression), 1, expression.location)[0];
  }

  private word(expression: Expression): Value {
    const view = this.view(expression);
    return view.rank === 0
      ? view.at([], expression.location)
      : fail(
          'this is an array, where a single value is wanted; give it an index',
          expression.location,
        );
  }

  private manifest(expression: Expression, what: string): Value {
    const value = this.word(expression);
    return isManifest(value)
      ? value
      : fail(`${what} must be a whole number made of constants and iterators`, expression.location);
  }

  private constant(expression: Expression, what: string, least: number, most: number): number {
    const value = this.word(expression);
    const number =
      value.kind === 'number' && value.denominator === 1n ? Number(value.numerator) : NaN;
    return number >= least && number <= most
      ? number
      : fail(`${what} must be a constant from ${least} to ${most}`, expression.location);
  }

  private format(type?: TypeSyntax): Format | undefined {
    if (!type) return undefined;
    const most = WIDEST / 16;
    const fraction = type.fraction
      ? this.constant(type.fraction, 'the bits behind the point', 0, most)
      : 0;
    return {
      isSigned: type.isSigned,
      width: this.constant(type.width, 'a width', 1, most),
      fraction,
    };
  }

  private views(expression: Expression): View[] {
    const { location } = expression;
    switch (expression.kind) {
      case 'number':
        return [wordView(expression)];
      case 'name': {
        const { name, indices, open } = expression;
        const whole =
          this.iterators.get(name) ?? this.frame.views.get(name) ?? this.unknown(name, location);
        if (open > 0 && whole.rank <= indices.length)
          fail(`'${name}' has no further index for []`, location);
        return [
          indexView(
            whole,
            indices.map((index) => this.word(index)),
            location,
          ),
        ];
      }
      case 'tuple':
        return expression.operands.flatMap((item) => this.views(item));
      case 'list': {
        const part = this.site.declare({ name: 'table', rank: listRank(expression), location });
        this.assign([part], expression, location);
        return [viewOf(part)];
      }
      case 'cast':
        return [this.cast(expression.type, expression.operand)];
      case 'delay':
        return [
          this.delay(
            this.view(expression.operand),
            this.manifest(expression.amount, 'a delay'),
            location,
          ),
        ];
      case 'sum':
        return [this.sum(expression.range, expression.operand, location)];
      case 'call':
        return this.frame.functions.has(expression.name)
          ? this.call(expression)
          : [this.builtIn(expression)];
      case 'apply':
        if (expression.operator === '?') return this.choose(expression.operands, location);
        return [
          wordView(
            applied(
              expression.operator,
              expression.operands.map((operand) => this.word(operand)),
              location,
            ),
          ),
        ];
    }
  }

  private cast(type: TypeSyntax, operand: Expression): View {
    const { location } = operand;
    if (operand.kind === 'list')
      return this.view({
        ...operand,
        operands: operand.operands.map((item) => ({ kind: 'cast', type, operand: item, location })),
      });
    const format = this.format(type)!;
    return mapView(this.view(operand), (value) => castTo(format, fitted(value, format, location)));
  }

  private delay(view: View, amount: Value, location: Location): View {
    const probe = view.at(Array<Value>(view.rank).fill(integer(0)), location);
    const isSignal = probe.kind === 'read' && probe.indices.every(isManifest);
    return mapView(isSignal ? view : this.site.keep(view, 'delayed', location), (read) =>
      read.kind === 'read'
        ? { ...read, delay: read.delay ? applied('+', [read.delay, amount], location) : amount }
        : read,
    );
  }

  private sum(range: Range, operand: Expression, location: Location): View {
    const part = this.site.declare({ name: 'sum', rank: 1, location });
    const upTo = (index: Value): Part => ({ ...part, prefix: [...part.prefix, index] });
    const before = (index: Value): Value => applied('-', [index, integer(1)], location);
    const [first, last] = [range.first, range.last].map((bound) => this.manifest(bound, 'a bound'));
    this.site.define(upTo(before(first)), wordView(integer(0)), location);
    const [inside, index] = this.iterate(range, location);
    const total = applied(
      '+',
      [viewOf(upTo(before(index))).at([], location), inside.word(operand)],
      location,
    );
    inside.site.define(upTo(index), wordView(total), location);
    return viewOf(
      upTo(applied('?', [applied('<', [last, first], location), before(first), last], location)),
    );
  }

  /** An arm that the iterators rule out is not computed, so it may speak of words that do not exist. */
  private choose([condition, ...arms]: Expression[], location: Location): View[] {
    const test = this.word(condition);
    const [chosen, others] = arms.map((arm, at) => {
      const site = isManifestTest(test)
        ? this.site.when(at === 0 ? test : applied('!', [test], location), location)
        : this.site;
      return new Expander(this.frame, site, this.iterators).views(arm);
    });
    return this.counted(others, chosen.length, arms[1].location).map((other, at) => {
      if (other.rank !== chosen[at].rank)
        fail('the arms of this conditional take different numbers of indices', location);
      return {
        ...other,
        at: (indices) =>
          applied(
            '?',
            [test, chosen[at].at(indices, location), other.at(indices, location)],
            location,
          ),
      };
    });
  }

  private builtIn({ name, operands, location }: Call): View {
    const count =
      BUILT_IN.get(name) ??
      fail(
        `there is no function '${name}'; ${adviseName(name, [...this.frame.functions.keys(), ...BUILT_IN.keys()])}`,
        location,
      );
    if (operands.length !== count)
      fail(`'${name}' takes ${count} arguments, not ${operands.length}`, location);
    const operate = (operator: string, ...values: Value[]): Value =>
      applied(operator, values, location);
    if (name === 'lookup')
      return indexView(this.view(operands[0]), [this.word(operands[1])], location);
    const words = operands.map((operand) => this.word(operand));
    if (name.startsWith('shift'))
      return wordView(operate(name === 'shiftleft' ? '<<' : '>>', ...words));
    const [left, right] = words.map((word) =>
      isManifest(word) ? word : this.site.share(word, name, location),
    );
    if (name === 'abs')
      return wordView(operate('?', operate('<', left, integer(0)), operate('neg', left), left));
    return wordView(operate('?', operate(name === 'min' ? '<' : '>', left, right), left, right));
  }

  /** Each call has signals of its own, and so delays of its own. */
  private call({ name, operands, location }: Call, targets?: Part[]): View[] {
    const { functions, stack } = this.frame;
    const callee = functions.get(name)!;
    if (stack.includes(callee))
      fail(`this call of '${name}' recurses, which hardware cannot`, location);
    const given = operands.flatMap((operand) => this.views(operand));
    if (given.length !== callee.parameters.length)
      fail(`'${name}' takes ${callee.parameters.length} arguments, not ${given.length}`, location);
    if (targets) this.counted(callee.results, targets.length, location);
    const inner = new Expander(
      { functions, stack: [...stack, callee], views: new Map(), parts: new Map() },
      this.site,
    );
    // Words come first, since the type of an array may depend on them.
    for (const isArray of [false, true])
      callee.parameters.forEach(
        (formal, at) => given[at].rank > 0 === isArray && inner.pass(formal, given[at], location),
      );
    const results = callee.results.map((formal, at) => inner.result(formal, targets?.[at]));
    inner.body();
    targets?.forEach(
      (target, at) =>
        results[at].signal !== target.signal &&
        this.site.define(target, viewOf(results[at]), location),
    );
    return results.map(viewOf);
  }

  private pass(formal: Formal, given: View, location: Location): void {
    const { name, type, sizes } = formal;
    if ((type || sizes.length > 0) && given.rank !== sizes.length)
      fail(
        `the parameter '${name}' of '${this.func.name}' takes ${sizes.length} indices, but its argument takes ${given.rank}`,
        location,
      );
    const format = this.format(type);
    const view = mapView(given, (value) => fitted(value, format, location));
    if (usesIn(this.func).delayed.has(name))
      return this.site.define(this.own(formal, view.rank), view, location);
    if (view.rank > 0)
      return void this.frame.views.set(
        name,
        mapView(view, (value) => castTo(format, value)),
      );
    const word = castTo(format, view.at([], location));
    this.frame.views.set(
      name,
      wordView(isManifest(word) ? word : this.site.share(word, name, location)),
    );
  }

  /** A result is written straight into its target, unless that would change its type or its past. */
  private result(formal: Formal, target?: Part): Part {
    const format = this.format(formal.type);
    const wanted = target?.format ?? target?.signal.declared;
    const rank = formal.sizes.length || this.writtenRank(formal.name);
    const fits =
      target && format && rankOf(target) === rank && (!wanted || sameFormat(wanted, format));
    return fits && !usesIn(this.func).delayed.has(formal.name)
      ? this.bind(formal.name, { ...target, format })
      : this.own(formal);
  }
}

const isConstant = (value: Value): boolean => value.kind === 'number' || isManifest(value);
