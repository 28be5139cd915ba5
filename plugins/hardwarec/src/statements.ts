/** Turns one model's statements into the actions of a behaviour. */
import { InputError } from '@cosyra/core';
import { compound, literal, operate, placeOf, resizeTerm } from '@cosyra/ir';
import type { Action, ActionOf, Behaviour, Location, Term } from '@cosyra/ir';
import { Calls } from './calls';
import { findConnections } from './connections';
import { Expressions } from './expressions';
import type { Library } from './library';
import { gatherReads, orderOf } from './olympus';
import { isSetAtReset, Scope } from './scope';
import type { Case, Expression, Model, Statement, StatementOf } from './syntax';

const MOST_STATEMENTS = 200_000;

const nothing = (): Action => compound('serial', []);

export class BehaviourBuilder {
  private readonly behaviour: Behaviour;
  private readonly scope: Scope;
  private readonly expressions: Expressions;
  private readonly calls: Calls;
  /** The loops and switches around the statement, each with its tag once a `break` needs one. */
  private readonly breakable: { tag?: string }[] = [];
  private readonly drives = new Set<Action>();
  private branches = 0;
  private count = 0;

  constructor(
    private readonly model: Model,
    name: string,
    private readonly library: Library,
  ) {
    this.behaviour = {
      kind: model.kind,
      name,
      terminals: [],
      variables: [],
      body: nothing(),
      location: model.location,
    };
    const scope = (this.scope = new Scope(this.behaviour));
    this.expressions = new Expressions({
      integer: (each) => scope.integer(each),
      vector: (each) => scope.vector(each),
      call: (call) => this.calls.inExpression(call),
    });
    this.calls = new Calls(this.behaviour, scope, this.expressions, library);
  }

  build(sizes: bigint[]): Behaviour {
    const { model, behaviour, scope } = this;
    model.sizes?.forEach((name, at) => scope.addInteger(name, sizes[at], model.location));
    for (const parameter of model.parameters) scope.declare(parameter, this.expressions);
    behaviour.body = this.action(model.body!);
    findConnections(behaviour, this.drives);
    return behaviour;
  }

  private action(statement: Statement): Action {
    const { location } = statement;
    if (++this.count > MOST_STATEMENTS)
      throw new InputError(
        `unrolling makes over ${MOST_STATEMENTS} statements of this model`,
        location,
      );
    switch (statement.kind) {
      case 'declare':
        return this.declare(statement);
      case 'compound':
        return this.scope.within(() => located(this.compound(statement), location));
      case 'tagged': {
        const tag = this.scope.tag(statement.tag, this.expressions);
        return tagged(this.action(statement.body), tag, location);
      }
      case 'assign':
        return this.prepared(() => this.assign(statement));
      case 'free':
        return { kind: 'free', target: this.expressions.own(statement.target), location };
      case 'call':
        return this.prepared(() => this.calls.asStatement(statement.call));
      case 'if':
        return this.if(statement);
      case 'switch':
        return this.prepared(
          () => this.expressions.own(statement.selector),
          (selector) => this.breaking(() => this.switch(statement, selector)),
        );
      case 'loop':
        return this.breaking(() => this.loop(statement));
      case 'for':
        return this.unroll(statement);
      case 'break':
        return {
          kind: 'leave',
          scope: statement.tag
            ? this.scope.tag(statement.tag, this.expressions)
            : this.breakTarget(location),
          location,
        };
      case 'constraint':
        return this.constraint(statement);
    }
  }

  /** Puts the calls in a statement's expressions before it. A `read` makes an assignment timed, and else takes a cycle first. */
  private prepared<Part>(
    evaluate: () => Part,
    finish = (part: Part): Action => part as Action,
  ): Action {
    const { part, before, isTimed } = this.hoisting(evaluate);
    const action = finish(part);
    if (isTimed && action.kind === 'assign') action.isTimed = true;
    else if (isTimed && !['send', 'receive'].includes(action.kind))
      before.push({ kind: 'idle', cycles: 1, location: action.location });
    return compound('serial', [...before, action]);
  }

  private hoisting<Part>(evaluate: () => Part): { part: Part; before: Action[]; isTimed: boolean } {
    Object.assign(this.calls, { before: [], isTimed: false });
    const part = evaluate();
    return { part, before: this.calls.before, isTimed: this.calls.isTimed };
  }

  private compound(statement: StatementOf<'compound'>): Action {
    const order = orderOf(statement);
    const actions = statement.body.map((part) => this.action(part));
    if (order === 'serial') gatherReads(statement.body, actions);
    return compound(order, actions);
  }

  private declare({ declarations }: StatementOf<'declare'>): Action {
    const assignments = declarations.flatMap((declaration) => {
      const { type, name, initial, location } = declaration;
      this.scope.declare(declaration, this.expressions);
      if (!initial || type === 'int' || isSetAtReset(declaration)) return [];
      return this.action({
        kind: 'assign',
        target: { kind: 'name', name, location },
        value: initial[0],
        location,
      });
    });
    return compound('serial', assignments);
  }

  private assign({ keyword, target, value, location }: StatementOf<'assign'>): Action {
    const { expressions, behaviour } = this;
    if (target.kind === 'name' && this.scope.setInteger(target.name, () => this.newInteger(value)))
      return nothing();
    const isBitByNumber =
      target.kind === 'index' && !target.last && expressions.known(target.first) === undefined;
    const place = expressions.own(target);
    // `write p;` must not copy to an `inout` port what comes in on it.
    const port = behaviour.terminals.find(({ name }) => name === placeOf(place)?.name);
    if (target === value && port?.direction === 'inout')
      return { kind: 'idle', cycles: 1, location };
    const parts =
      isBitByNumber && !placeOf(place)
        ? this.oneBit(target, value)
        : { target: place, value: expressions.fitted(value, place.width) };
    if (keyword === 'connect' || behaviour.kind === 'block') {
      (behaviour.connections ??= []).push({ ...parts, location });
      return nothing();
    }
    const isTimed = keyword === 'write' || keyword === 'load';
    const action: Action = { kind: 'assign', ...parts, ...(isTimed && { isTimed }), location };
    if (keyword === 'drive') this.drives.add(action);
    return action;
  }

  private newInteger(value: Expression): bigint {
    if (this.branches > 0)
      throw new InputError(
        'an int cannot change in a branch or a loop that the hardware decides; declare a boolean',
        value.location,
      );
    return this.expressions.integer(value, 'the value of an int');
  }

  private oneBit(
    { base, first }: Expression & { kind: 'index' },
    value: Expression,
  ): { target: Term; value: Term } {
    const { expressions } = this;
    const [whole, number] = [expressions.own(base), expressions.own(first)];
    const shifted = (bit: Term): Term => operate('shl', resizeTerm(bit, whole.width), number);
    return {
      target: whole,
      value: operate(
        'or',
        operate('and', whole, operate('not', shifted(literal(1, 1)))),
        shifted(expressions.fitted(value, 1)),
      ),
    };
  }

  private branch(statement: Statement): Action {
    this.branches++;
    const action = this.scope.within(() => this.action(statement));
    this.branches--;
    return action;
  }

  private if({ condition, body, otherwise, location }: StatementOf<'if'>): Action {
    const known =
      condition.kind === 'number' && condition.width
        ? undefined
        : this.expressions.known(condition);
    if (known !== undefined)
      return known ? this.action(body) : otherwise ? this.action(otherwise) : nothing();
    return this.prepared(
      () => this.expressions.truth(condition),
      (test) => ({
        kind: 'if',
        condition: test,
        body: this.branch(body),
        ...(otherwise && { otherwise: this.branch(otherwise) }),
        location,
      }),
    );
  }

  private breaking(build: () => Action): Action {
    this.breakable.push({});
    const action = build();
    const { tag } = this.breakable.pop()!;
    return tag === undefined ? action : tagged(action, tag, action.location);
  }

  private breakTarget(location: Location): string {
    const innermost = this.breakable.at(-1);
    if (!innermost) throw new InputError('this break is in no while, repeat or switch', location);
    return (innermost.tag ??= this.scope.freshTag('breakable'));
  }

  /** A test that calls a function or reads a port moves into the body. */
  private loop({ test, isUntil, condition, body, location }: StatementOf<'loop'>): Action {
    const inner = this.branch(body);
    const { part, before, isTimed } = this.hoisting(() => this.expressions.truth(condition));
    const goesOn = isUntil ? operate('not', part) : part;
    if (isTimed) before.push({ kind: 'idle', cycles: 1, location });
    if (before.length === 0)
      return { kind: 'loop', test, condition: goesOn, body: inner, location };
    if (test === 'after')
      return {
        kind: 'loop',
        test,
        condition: goesOn,
        body: compound('serial', [inner, ...before]),
        location,
      };
    const exit: Action = {
      kind: 'if',
      condition: operate('not', goesOn),
      body: { kind: 'leave', scope: this.breakTarget(location), location },
      location,
    };
    return {
      kind: 'loop',
      test,
      condition: literal(1, 1),
      body: compound('serial', [...before, exit, inner]),
      location,
    };
  }

  /** The iterations stand in a compound of the body's kind. */
  private unroll({
    counter,
    first,
    last,
    step,
    isDown,
    body,
    location,
  }: StatementOf<'for'>): Action {
    const { expressions, scope } = this;
    const [start, end] = [first, last].map((bound) =>
      expressions.integer(bound, 'a bound of a for loop'),
    );
    const stride =
      (step ? expressions.integer(step, 'the step of a for loop', 1) : 1n) * (isDown ? -1n : 1n);
    const iterations: Action[] = [];
    const { branches } = this;
    this.branches = 0;
    for (let value = start; isDown ? value >= end : value <= end; value += stride) {
      if (counter.kind !== 'name' || !scope.setInteger(counter.name, () => value))
        throw new InputError(
          'the counter of a for loop must be an int; for a loop in hardware, use while',
          counter.location,
        );
      iterations.push(this.action(body));
    }
    this.branches = branches;
    return located(
      compound(body.kind === 'compound' ? body.order : 'serial', iterations),
      location,
    );
  }

  private switch({ cases, order, location }: StatementOf<'switch'>, selector: Term): Action {
    const action: ActionOf<'switch'> = { kind: 'switch', selector, arms: [], location };
    let labels: Case[] = [];
    cases.forEach((label, at) => {
      labels.push(label);
      if (label.body.length === 0 && at < cases.length - 1) return;
      const body = this.branch({
        kind: 'compound',
        order,
        body: statementsFrom(cases.slice(at)),
        location: label.location,
      });
      const values = labels.flatMap(({ value }) => (value ? this.caseValue(value, selector) : []));
      if (labels.some(({ value }) => !value)) action.otherwise = body;
      else if (values.length > 0) action.arms.push({ values, body });
      labels = [];
    });
    return action;
  }

  private caseValue(expression: Expression, { width }: Term): string[] {
    const value = this.expressions.integer(expression, 'a case');
    if (value === BigInt.asUintN(width, value) || value === BigInt.asIntN(width, value))
      return [`${BigInt.asUintN(width, value)}`];
    this.library.warn(
      `this case never matches, since the selector has ${width} bits`,
      expression.location,
    );
    return [];
  }

  private constraint({ bound, from, to, cycles, location }: StatementOf<'constraint'>): Action {
    const tagOf = (expression: Expression): string => this.scope.tag(expression, this.expressions);
    const count = Number(
      this.expressions.integer(cycles, 'the number of cycles', to ? 0 : 1, 100_000),
    );
    (this.behaviour.constraints ??= []).push({
      bound,
      from: tagOf(from),
      ...(to && { to: tagOf(to) }),
      cycles: count,
      location,
    });
    return nothing();
  }
}

/** Up to the first `break`, falling through cases. */
function statementsFrom(cases: Case[]): Statement[] {
  const statements = cases.flatMap(({ body }) => body);
  const end = statements.findIndex((statement) => statement.kind === 'break' && !statement.tag);
  return end < 0 ? statements : statements.slice(0, end);
}

function located(action: Action, location: Location): Action {
  return Object.assign(action, { location: action.location ?? location });
}

function tagged(action: Action, tag: string, location?: Location): Action {
  return action.tag === undefined
    ? { ...action, tag, location: action.location ?? location }
    : { kind: 'compound', order: 'serial', actions: [action], tag, location };
}
