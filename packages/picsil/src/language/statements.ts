/** Checks the body of a primitive process, and makes actions of the view `processes` of it. */
import { compound, literal, operate, placeOf } from '@cosyra/ir/portable';
import type { Action, ProcessVariable, Term, TimingConstraint } from '@cosyra/ir/portable';
import type { Pin, Unit } from '../check/flatten';
import { fail, type Findings, type Spot } from '../findings';
import type { NodeOf } from '../model';
import { CallTranslator } from './calls';
import type { Dictionary } from './dictionary';
import type { Change, Meaning } from './expressions';
import type { Protocols } from './protocols';
import type { Expression, Statement, StatementOf } from './syntax';
import { conditionOf, constantOf, constantValue, unaryOperation } from './values';

const MOST_STATEMENTS = 50_000;
const MOST_CYCLES = 2n ** 40n;
/** A longer wait counts, rather than having a state for each cycle. */
const LONGEST_IDLE = 8;

export interface TranslatedBody {
  body: Action;
  variables: ProcessVariable[];
  constraints: TimingConstraint[];
  used: Set<Pin>;
}

export function translateBody(
  unit: Unit,
  dictionary: Dictionary,
  protocols: Protocols,
  findings: Findings,
): TranslatedBody {
  return new BodyTranslator(dictionary, protocols, findings).run(unit);
}

class BodyTranslator extends CallTranslator {
  private readonly constraints: TimingConstraint[] = [];
  /** What a `break` would leave, if it may. It gets its tag from the first. */
  private breakable?: { tag?: string };
  private count = 0;

  run({ id, node, pins, indices }: Unit): TranslatedBody {
    const flows = pins.map((pin): [string, Meaning] => [
      pin.name,
      { kind: 'flow', pin, type: pin.net.type, direction: pin.direction },
    ]);
    const numbers = [...indices].map(([name, value]): [string, Meaning] => [
      name,
      { kind: 'int', value: BigInt(value), depth: -1 },
    ]);
    this.scopes = [new Map([...numbers, ...flows])];
    const body = this.gather(() => {
      this.statement(this.dictionary.bodyOf(id, (node as NodeOf<'process'>).body!));
      this.endRun();
    });
    const { variables, constraints, used } = this;
    return { body, variables, constraints, used };
  }

  protected routineBody(body: Statement): void {
    this.within(undefined, () => this.statement(body));
  }

  private within<Result>(breakable: { tag?: string } | undefined, work: () => Result): Result {
    const outer = this.breakable;
    this.breakable = breakable;
    const result = work();
    this.breakable = outer;
    return result;
  }

  private scoped<Result>(work: () => Result): Result {
    this.scopes.push(new Map());
    const result = work();
    this.scopes.pop();
    return result;
  }

  /** Statements that only run time decides on. */
  private branch(...statements: Statement[]): Action {
    this.depth++;
    const action = this.scoped(() =>
      this.gather(() => statements.forEach((each) => this.statement(each))),
    );
    this.depth--;
    return action;
  }

  private leavable(spot: Spot, work: () => void): void {
    const own: { tag?: string } = {};
    const action = this.within(own, () => this.gather(work));
    this.emit(
      own.tag ? { kind: 'compound', order: 'serial', actions: [action], tag: own.tag } : action,
      spot,
    );
  }

  private statement(statement: Statement): void {
    const { kind, spot } = statement;
    if (++this.count > MOST_STATEMENTS)
      fail(`this process comes to over ${MOST_STATEMENTS} statements; count in a while loop`, spot);
    switch (kind) {
      case 'block':
        return this.scoped(() => this.block(statement));
      case 'declare':
        return statement.declarators.forEach((each) => this.declare(each, statement.isStatic));
      case 'assign':
        return this.assignment(statement);
      case 'call':
        return void this.call(statement.call);
      case 'if':
        return this.if(statement);
      case 'switch':
        return this.leavable(spot, () => this.switch(statement));
      case 'loop':
        return this.leavable(spot, () => this.loop(statement));
      case 'for':
        return this.leavable(spot, () => this.for(statement));
      case 'delay':
        this.wait(this.cycles(statement.cycles), spot);
        return this.statement(statement.body);
      case 'break':
        return this.emit(this.leave(spot), spot);
    }
  }

  private leave(spot: Spot): Action {
    if (!this.breakable)
      fail(
        'a break must be in a loop or a switch, and cannot leave a parbegin or a timed block',
        spot,
      );
    return { kind: 'leave', scope: (this.breakable.tag ??= this.protocols.fresh('leaving')) };
  }

  private assignment({ target, value, spot }: StatementOf<'assign'>): void {
    const meaning = target.kind === 'name' ? this.meaningOf(target.name, spot) : undefined;
    if (meaning?.kind !== 'int')
      return this.assign(this.reference(target), this.value(value), spot);
    if (meaning.depth !== this.depth)
      fail('this int cannot change here, since the compiler must know its value', spot);
    meaning.value = this.constant(value);
  }

  private block(block: StatementOf<'block'>): void {
    const { mintime, maxtime, spot } = block;
    if (!mintime && !maxtime) return this.compound(block);
    const [least, most] = [mintime, maxtime].map((bound) => bound && this.cycles(bound));
    if (most !== undefined && most < Math.max(1, least ?? 0))
      fail('maxtime must be at least 1, and at least mintime', maxtime!.spot);
    let action = this.within(undefined, () => this.gather(() => this.compound(block)));
    if (most !== undefined) {
      const [from, to] = ['opening', 'closing'].map((stem) => this.protocols.fresh(stem));
      const mark = (tag: string): Action => ({ ...compound('serial', []), tag });
      this.constraints.push({
        bound: 'most',
        from,
        to,
        cycles: most - 1,
        location: maxtime!.spot.location,
      });
      // The branch keeps the relative scheduler from reordering what lies around the block.
      action = {
        kind: 'if',
        condition: literal(1, 1),
        body: compound('serial', [mark(from), action, mark(to)]),
      };
    }
    this.emit(compound('parallel', [action, this.gather(() => this.wait(least ?? 0, spot))]), spot);
  }

  private cycles(expression: Expression): number {
    const cycles = this.constant(expression);
    return cycles >= 0n && cycles <= MOST_CYCLES
      ? Number(cycles)
      : fail(`a time must be from 0 to ${MOST_CYCLES} cycles`, expression.spot);
  }

  private wait(cycles: number, spot: Spot): void {
    if (cycles > 0) this.emit({ kind: 'idle', cycles: cycles > LONGEST_IDLE ? 1 : cycles }, spot);
    if (cycles <= LONGEST_IDLE) return;
    const start = constantValue(BigInt(cycles - 1)).term;
    const left = this.temporary('cycles_left', start.width, spot);
    const count: Action = {
      kind: 'assign',
      target: left,
      value: operate('sub', left, literal(left.width, 1)),
      isTimed: true,
    };
    this.emit({ kind: 'assign', target: left, value: start }, spot);
    this.emit(
      {
        kind: 'loop',
        test: 'after',
        condition: operate('ne', left, literal(left.width, 0)),
        body: count,
      },
      spot,
    );
  }

  private compound({ order, statements, spot }: StatementOf<'block'>): void {
    if (order === 'parallel') return this.parallel(statements, spot);
    this.emit(
      compound(
        order,
        statements.map((each) => this.gather(() => this.statement(each))),
      ),
      spot,
    );
  }

  private parallel(statements: Statement[], spot: Spot): void {
    const earlier: Change[] = [];
    const afterwards: Action[] = [];
    const branches = statements.flatMap((statement) => {
      if (statement.kind === 'declare') return (this.statement(statement), []);
      const start = this.changes.length;
      const action = this.within(undefined, () => this.gather(() => this.statement(statement)));
      const own = this.changes.slice(start);
      const clash = own.find((change) => earlier.some((other) => overlap(change, other)));
      if (clash) fail(`two statements of this parbegin change '${clash.name}'`, clash.spot);
      earlier.push(...own);
      if (action.kind !== 'assign' || action.isTimed || !placeOf(action.target)!.index)
        return action;
      afterwards.push(this.postponed(action, statement.spot));
      return [];
    });
    this.emit(compound('serial', [compound('parallel', branches), ...afterwards]), spot);
  }

  /** An array has no old copy for the other branches to read, so it changes after them. */
  private postponed(action: Action & { kind: 'assign' }, spot: Spot): Action {
    const kept = (value: Term): Term => {
      if (value.kind === 'literal') return value;
      const target = this.temporary('held', value.width, spot);
      this.emit({ kind: 'assign', target, value }, spot);
      return target;
    };
    const withIndex = (term: Term): Term =>
      'operands' in term
        ? { ...term, operands: term.operands.map(term.kind === 'word' ? kept : withIndex) }
        : term;
    return { ...action, target: withIndex(action.target), value: kept(action.value) };
  }

  private if({ condition: test, body, otherwise, spot }: StatementOf<'if'>): void {
    const condition = conditionOf(this.value(test), test.spot);
    if (condition.kind !== 'literal')
      return this.emit(
        {
          kind: 'if',
          condition,
          body: this.branch(body),
          otherwise: otherwise && this.branch(otherwise),
        },
        spot,
      );
    const taken = condition.value === '1' ? body : otherwise;
    if (taken) this.scoped(() => this.statement(taken));
  }

  /** Each arm runs on through the later cases, up to a `break`. */
  private switch({ selector: chosen, cases, spot }: StatementOf<'switch'>): void {
    const { term: selector, isSigned } = this.value(chosen);
    const known = constantOf({ term: selector, isSigned });
    const bodyFrom = (at: number): Action => {
      const statements = cases.slice(at).flatMap((each) => each.statements);
      const end = statements.findIndex(({ kind }) => kind === 'break');
      return this.branch(...statements.slice(0, end < 0 ? undefined : end));
    };
    const labels = cases.map(({ label }) => label && this.constant(label));
    labels.forEach((label, at) => {
      if (label === undefined) return;
      const where = cases[at].label!.spot;
      if (labels.indexOf(label) < at) fail(`there is already a case ${label}`, where);
      if (
        known === undefined &&
        label !== (isSigned ? BigInt.asIntN : BigInt.asUintN)(selector.width, label)
      )
        fail(`${label} does not fit in the ${selector.width} bits of the selector`, where);
    });
    const fallback = labels.indexOf(undefined);
    if (known !== undefined) {
      const at = labels.includes(known) ? labels.indexOf(known) : fallback;
      return at < 0 ? undefined : this.emit(bodyFrom(at), spot);
    }
    const arms = labels.flatMap((label, at) =>
      label === undefined
        ? []
        : { values: [`${BigInt.asUintN(selector.width, label)}`], body: bodyFrom(at) },
    );
    this.emit(
      { kind: 'switch', selector, arms, otherwise: fallback < 0 ? undefined : bodyFrom(fallback) },
      spot,
    );
  }

  private loop({ test, condition: source, isUntil, body: inner, spot }: StatementOf<'loop'>): void {
    let condition!: Term;
    const calls = this.gather(() => {
      const value = { term: conditionOf(this.value(source), source.spot), isSigned: false };
      condition = (isUntil ? unaryOperation('!', value, spot) : value).term;
    });
    const body = this.branch(inner);
    const hasCalls = calls.kind !== 'compound' || calls.actions.length > 0;
    if (test === 'after' || !hasCalls)
      return this.emit(
        { kind: 'loop', test, condition, body: compound('serial', [body, calls]) },
        spot,
      );
    const exit: Action = {
      kind: 'if',
      condition: operate('not', condition),
      body: this.leave(spot),
    };
    this.emit(
      {
        kind: 'loop',
        test,
        condition: literal(1, 1),
        body: compound('serial', [calls, exit, body]),
      },
      spot,
    );
  }

  private for({ index, bounds, step, isDown, body, spot }: StatementOf<'for'>): void {
    if ((this.find(index)?.kind ?? 'int') !== 'int')
      fail(`'${index}' must be an int; count a variable in a while loop`, spot);
    const [first, last] = bounds.map(this.constant);
    const stride = (step ? this.constant(step) : 1n) * (isDown ? -1n : 1n);
    if (stride === 0n) fail('the step cannot be 0', spot);
    for (let value = first; stride > 0n ? value <= last : value >= last; value += stride)
      this.scoped(() => {
        this.scopes.at(-1)!.set(index, { kind: 'int', value, depth: -1 });
        this.statement(body);
      });
  }
}

function overlap(first: Change, second: Change): boolean {
  const [left, right] = [first.index, second.index];
  const differInIndex =
    left?.kind === 'literal' && right?.kind === 'literal' && left.value !== right.value;
  return (
    first.owner === second.owner &&
    !differInIndex &&
    first.low < second.low + second.width &&
    second.low < first.low + first.width
  );
}
