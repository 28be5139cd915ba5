/** Calls of models, and the built-in operations that look like calls. */
import { InputError } from '@cosyra/core';
import { compound, operate, resizeTerm, signal } from '@cosyra/ir';
import type { Action, Behaviour, Term, Terminal } from '@cosyra/ir';
import type { Expressions } from './expressions';
import type { Library } from './library';
import type { Scope } from './scope';
import type { Expression, ExpressionOf } from './syntax';

type Call = ExpressionOf<'call'>;

const LONGEST_IDLE = 100_000;

export class Calls {
  /** What must run before the statement that is being built, and whether that reads a port. */
  before: Action[] = [];
  isTimed = false;

  constructor(
    private readonly behaviour: Behaviour,
    private readonly scope: Scope,
    private readonly expressions: Expressions,
    private readonly library: Library,
  ) {}

  inExpression(call: Call): Term {
    const { name, location } = call;
    if (name === 'read') {
      this.isTimed = true;
      return this.expressions.own(argumentsOf(call, 1)[0]);
    }
    if (name === 'msgwaiting')
      return { kind: 'waiting', width: 1, name: this.channel(argumentsOf(call, 1)[0], 'in').name };
    if (name === 'receive') {
      const channel = this.channel(argumentsOf(call, 1)[0], 'in');
      return this.result(`${channel.name}_message`, channel.width, call, (target) => ({
        kind: 'receive',
        channel: channel.name,
        target,
        location,
      }));
    }
    const callee = this.library.instantiate(call, this.expressions);
    if (!this.library.isFunction(name))
      throw new InputError(`'${name}' is not a function, so it gives no value`, location);
    return this.result(`${name}_result`, callee.terminals.at(-1)!.width, call, (target) =>
      this.invocation(callee, call, target),
    );
  }

  asStatement(call: Call): Action {
    const { name, location } = call;
    const { expressions } = this;
    if (this.library.has(name)) {
      if (this.library.isFunction(name))
        throw new InputError(`the value of the function '${name}' must be used`, location);
      return this.invocation(this.library.instantiate(call, expressions), call);
    }
    if (name === 'wait') {
      const condition = operate('not', expressions.truth(argumentsOf(call, 1)[0]));
      if (this.before.length > 0)
        throw new InputError('wait cannot call a function; use repeat ... until', location);
      return { kind: 'loop', test: 'before', condition, body: compound('serial', []), location };
    }
    if (name === 'idle')
      return {
        kind: 'idle',
        cycles: Number(
          expressions.integer(argumentsOf(call, 1)[0], 'the number of cycles', 1, LONGEST_IDLE),
        ),
        location,
      };
    if (name !== 'send' && name !== 'receive') throw this.library.unknown(call);
    const [named, message] = argumentsOf(call, 2);
    const widthOf = (): number => expressions.own(message).width;
    const { name: channel, width } = this.channel(named, name === 'send' ? 'out' : 'in', widthOf);
    if (name === 'send')
      return { kind: 'send', channel, value: expressions.fitted(message, width), location };
    return this.into(expressions.own(message), width, call, (target) => ({
      kind: 'receive',
      channel,
      target,
      location,
    }));
  }

  private result(
    stem: string,
    width: number,
    { location }: Call,
    fill: (target: Term) => Action,
  ): Term {
    const target = signal(this.scope.temporary(stem, width, location).name, width);
    const action = fill(target);
    this.before.push(action);
    return target;
  }

  /** Goes through a variable of the right width where the target has another. */
  private into(
    target: Term,
    width: number,
    { location }: Call,
    fill: (target: Term) => Action,
  ): Action {
    if (target.width === width) return fill(target);
    const between = signal(this.scope.temporary('message', width, location).name, width);
    return compound('serial', [
      fill(between),
      { kind: 'assign', target, value: resizeTerm(between, target.width), location },
    ]);
  }

  private invocation({ name, terminals }: Behaviour, call: Call, result?: Term): Action {
    const given = argumentsOf(call, terminals.length - Number(result !== undefined));
    const operands = given.map((operand, at) => this.argument(operand, terminals[at]));
    return {
      kind: 'call',
      callee: name,
      operands: result ? [...operands, result] : operands,
      location: call.location,
    };
  }

  private argument(operand: Expression, { kind, direction, width, depth }: Terminal): Term {
    if ((kind === 'channel' || depth !== undefined) && operand.kind === 'name') {
      const vector = this.scope.vector(operand);
      return signal(vector.name, vector.width);
    }
    return direction === 'in'
      ? this.expressions.fitted(operand, width)
      : this.expressions.own(operand);
  }

  /** The name of a process stands for a channel to or from it. */
  private channel(
    named: Expression,
    direction: 'in' | 'out',
    widthOf?: () => number,
  ): { name: string; width: number } {
    if (named.kind !== 'name')
      throw new InputError('this must be the name of a channel', named.location);
    if (this.scope.has(named.name) || !this.library.isProcess(named.name))
      return this.scope.vector(named);
    if (this.behaviour.kind !== 'process')
      throw new InputError(
        'only a process can name another as a channel; pass a channel to this model',
        named.location,
      );
    return this.library.peers.channelOf(this.behaviour, named, direction, this.scope, widthOf);
  }
}

function argumentsOf({ name, operands, location }: Call, count: number): Expression[] {
  if (operands.length !== count)
    throw new InputError(
      `'${name}' takes ${count} argument${count === 1 ? '' : 's'}, not ${operands.length}`,
      location,
    );
  return operands;
}
