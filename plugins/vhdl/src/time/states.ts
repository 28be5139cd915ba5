/** Rewrites a process that waits for the clock in several places as one step from each wait to the next. */
import { actionsIn, childrenOf, indexWidth, literal, mapChildActions, signal } from '@cosyra/ir';
import type { Action, ActionOf, NameSupply, ProcessVariable, Signal } from '@cosyra/ir';
import { isCall, type DraftProcess } from '../draft';
import { knownBits } from '../logic';
import { assign, serial } from './netlist';
import { NotClocked } from './symbolic';

/** The tags of a copy, by those of the original. */
type Tags = ReadonlyMap<string, string>;

const ONWARDS = '';

/** The scopes that an action may leave, and `ONWARDS` if it may reach its end. */
function endingsOf(action: Action): Set<string> {
  if (action.kind === 'leave') return new Set([action.scope]);
  const endings = new Set<string>();
  const mayPass =
    action.kind === 'loop'
      ? knownBits(action.condition) !== 1n
      : !('otherwise' in action && action.otherwise);
  if (mayPass) endings.add(ONWARDS);
  for (const child of childrenOf(action)) {
    if (action.kind === 'compound' && !endings.delete(ONWARDS)) break;
    for (const ending of endingsOf(child))
      if (action.kind !== 'loop' || ending !== ONWARDS) endings.add(ending);
  }
  if (action.tag !== undefined && endings.delete(action.tag)) endings.add(ONWARDS);
  return endings;
}

export class States {
  readonly variable: ProcessVariable;
  readonly waits: ActionOf<'call'>[];
  private readonly state: Signal;
  private readonly whole: Action;
  private readonly parents = new Map<Action, Action>();
  private suspend = '';

  constructor(
    { name, body, location }: DraftProcess,
    private readonly names: NameSupply,
  ) {
    this.whole = { kind: 'loop', test: 'before', condition: literal(1, 1), body, location };
    for (const action of actionsIn(this.whole))
      for (const child of childrenOf(action)) this.parents.set(child, action);
    this.waits = actionsIn(body).filter((action) => isCall(action, 'wait'));
    this.state = signal(names.fresh(`${name}_state`), indexWidth(this.waits.length));
    this.variable = { name: this.state.name, width: this.state.width, location };
  }

  /** From the start of time to the first wait. */
  start(): Action {
    return this.suspending(() => this.copy(this.whole, new Map()));
  }

  step(): Action {
    const bodies = this.waits.map((wait): Action => ({
      kind: 'if',
      condition: wait.operands[0],
      body: this.suspending(() => this.resume(wait)),
      location: wait.location,
    }));
    if (bodies.length === 1) return bodies[0];
    return {
      kind: 'switch',
      selector: this.state,
      arms: bodies.slice(0, -1).map((body, at) => ({ values: [`${at}`], body })),
      otherwise: bodies.at(-1),
    };
  }

  private suspending(body: () => Action): Action {
    const tag = (this.suspend = this.names.fresh('cycle'));
    return { kind: 'compound', order: 'serial', actions: [body()], tag };
  }

  private resume(wait: Action): Action {
    const path = [wait];
    for (const action of path) if (this.parents.has(action)) path.push(this.parents.get(action)!);
    const tags = new Map(
      path.flatMap(({ tag }) => (tag === undefined ? [] : [[tag, this.names.fresh(tag)] as const])),
    );
    let done = serial();
    path.slice(1).forEach((parent, at) => {
      const rest =
        parent.kind === 'compound'
          ? parent.actions.slice(parent.actions.indexOf(path[at]) + 1)
          : parent.kind === 'loop'
            ? [parent]
            : [];
      const actions = [done, ...(endingsOf(done).has(ONWARDS) ? this.copyAll(rest, tags) : [])];
      done =
        parent.tag === undefined
          ? serial(...actions)
          : { kind: 'compound', order: 'serial', actions, tag: tags.get(parent.tag) };
    });
    return done;
  }

  private copyAll(actions: Action[], tags: Tags): Action[] {
    const copies: Action[] = [];
    for (const action of actions) {
      copies.push(this.copy(action, tags));
      if (!endingsOf(copies.at(-1)!).has(ONWARDS)) break;
    }
    return copies;
  }

  /** It goes as far as the next wait. */
  private copy(action: Action, outer: Tags): Action {
    const { location } = action;
    if (action.kind === 'call')
      return serial(
        assign(this.state, literal(this.state.width, this.waits.indexOf(action)), location),
        { kind: 'leave', scope: this.suspend },
      );
    if (action.kind === 'leave') return { ...action, scope: outer.get(action.scope)! };
    if (action.kind === 'loop') {
      const body = this.copy(action.body, outer);
      if (endingsOf(body).has(ONWARDS))
        throw new NotClocked('this may repeat without waiting for the clock', location);
      return knownBits(action.condition) === 1n
        ? body
        : { kind: 'if', condition: action.condition, body, location };
    }
    if (action.kind !== 'compound')
      return mapChildActions(action, (child) => this.copy(child, outer));
    const tag = action.tag && this.names.fresh(action.tag);
    return {
      ...action,
      tag,
      actions: this.copyAll(action.actions, tag ? new Map(outer).set(action.tag!, tag) : outer),
    };
  }
}
