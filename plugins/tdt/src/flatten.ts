/** Brings a process into the form that is searched: procedures merged in, and every order spelt out as serial or parallel. */
import {
  actionsIn,
  behaviourNamed,
  compound,
  Footprints,
  mapChildActions,
  mapOwnTerms,
  mapTerm,
  NameSupply,
  placeOf,
  signal,
} from '@cosyra/ir';
import type { Action, ActionOf, Behaviour, Processes, Term } from '@cosyra/ir';
import { exposedBy } from './liveness';

/** Merging stops once a process has this many statements. */
const MOST_MERGED = 5000;

/** The statements of a serial compound, or the one that stands in its place. */
export function stepsOf(action: Action): Action[] {
  return action.kind === 'compound' && action.order === 'serial' && action.tag === undefined
    ? action.actions
    : [action];
}

export function flatten(processes: Processes, process: Behaviour): Behaviour {
  const flat: Behaviour = { ...process, variables: [...process.variables] };
  const body = new Flattener(processes, flat).run();
  return { ...flat, body: untimeFreeReads(body, new Footprints(processes, flat), true) };
}

class Flattener {
  private readonly names: NameSupply;
  private readonly tags: NameSupply;
  private size = 0;

  constructor(
    private readonly processes: Processes,
    private readonly flat: Behaviour,
  ) {
    this.names = new NameSupply(
      [...flat.terminals, ...flat.variables].map(({ name }) => name),
      '_',
    );
    this.tags = new NameSupply(
      actionsIn(flat.body).flatMap(({ tag }) => tag ?? []),
      '_',
    );
  }

  run(): Action {
    return this.merge(ordered(this.processes, this.flat), true);
  }

  /** Within a parallel compound, a call on variables stays, since it decides what the branches see of them. */
  private merge(action: Action, mayInline: boolean): Action {
    this.size++;
    if (
      action.kind === 'call' &&
      (mayInline || action.operands.every((term) => this.isInput(term))) &&
      action.tag === undefined &&
      this.canBeMerged(action)
    )
      return this.merge(this.inline(action), mayInline);
    const isFork = action.kind === 'compound' && action.order === 'parallel';
    const merged = mapChildActions(action, (child) => this.merge(child, mayInline && !isFork));
    if (merged.kind !== 'compound' || merged.order !== 'serial') return merged;
    const actions = merged.actions.flatMap(stepsOf);
    return merged.tag === undefined && actions.length === 1 ? actions[0] : { ...merged, actions };
  }

  private isInput(term: Term): boolean {
    return (
      term.kind === 'signal' &&
      this.flat.terminals.some(({ name, direction }) => name === term.name && direction === 'in')
    );
  }

  /** Each copy gets variables of its own, which is right if there is one call, or if none keeps anything from call to call. */
  private canBeMerged({ callee: name }: ActionOf<'call'>): boolean {
    const callee = behaviourNamed(this.processes, name);
    if (this.size > MOST_MERGED || callee.constraints?.length) return false;
    return this.callsOf(name, this.flat, new Map()) === 1 || !remembers(this.processes, name);
  }

  private callsOf(name: string, caller: Behaviour, known: Map<string, number>): number {
    if (!known.has(caller.name)) {
      const callees = actionsIn(caller.body).flatMap((action) =>
        action.kind === 'call' ? action.callee : [],
      );
      known.set(
        caller.name,
        callees.reduce(
          (count, callee) =>
            count +
            (callee === name
              ? 1
              : this.callsOf(name, behaviourNamed(this.processes, callee), known)),
          0,
        ),
      );
    }
    return known.get(caller.name)!;
  }

  private inline({ callee: name, operands, location }: ActionOf<'call'>): Action {
    const callee = behaviourNamed(this.processes, name);
    const terms = new Map<string, Term>();
    const [before, after]: Action[][] = [[], []];
    const declare = (variable: Behaviour['variables'][number]): Term => {
      this.flat.variables.push({ ...variable, name: this.names.fresh(variable.name) });
      return signal(this.flat.variables.at(-1)!.name, variable.width);
    };
    for (const variable of callee.variables) terms.set(variable.name, declare(variable));
    callee.terminals.forEach(({ name: own, kind, direction, width, depth }, at) => {
      const isReference =
        kind !== 'value' ||
        depth !== undefined ||
        this.flat.terminals.some((port) => port.name === placeOf(operands[at])?.name);
      const term = isReference ? operands[at] : declare({ name: own, width, location });
      terms.set(own, term);
      if (!isReference && direction !== 'out')
        before.push({ kind: 'assign', target: term, value: operands[at], location });
      if (!isReference && direction !== 'in')
        after.push({ kind: 'assign', target: operands[at], value: term, location });
    });
    return compound('serial', [
      ...before,
      renamed(ordered(this.processes, callee), terms, (tag) => this.tags.fresh(tag)),
      ...after,
    ]);
  }
}

/** A procedure's layers are those that it has by itself, so they are settled before it is merged. */
function ordered(processes: Processes, owner: Behaviour): Action {
  const footprints = new Footprints(processes, owner);
  const visit = (action: Action): Action => {
    const isLayered = action.kind === 'compound' && action.order === 'data-parallel';
    return mapChildActions(
      isLayered
        ? { ...action, order: 'serial', actions: footprints.layersOf(action.actions) }
        : action,
      visit,
    );
  };
  return visit(owner.body);
}

/** Whether a procedure, or one that it calls, keeps anything from call to call. */
export function remembers(processes: Processes, name: string): boolean {
  const names = new Set([name]);
  for (const each of names) {
    const callee = behaviourNamed(processes, each);
    const results = callee.terminals.filter(
      ({ kind, direction }) => kind === 'value' && direction === 'out',
    );
    const exposed = exposedBy([ordered(processes, callee)], processes, results);
    if ([...callee.variables, ...results].some((variable) => exposed.has(variable.name)))
      return true;
    for (const action of actionsIn(callee.body))
      if (action.kind === 'call') names.add(action.callee);
  }
  return false;
}

/** Puts terms in place of names, and gives each tag a new one. */
export function renamed(
  body: Action,
  terms: ReadonlyMap<string, Term>,
  newTag: (tag: string) => string = (tag) => tag,
): Action {
  const tags = new Map(
    actionsIn(body).flatMap(({ tag }) => (tag === undefined ? [] : [[tag, newTag(tag)]])),
  );
  const nameOf = (name: string): string =>
    terms.has(name) ? placeOf(terms.get(name)!)!.name : name;
  const substitute = (term: Term): Term => {
    if (term.kind === 'signal') return terms.get(term.name) ?? term;
    return term.kind === 'word' || term.kind === 'waiting'
      ? { ...term, name: nameOf(term.name) }
      : term;
  };
  const visit = (action: Action): Action => {
    const copy = mapOwnTerms(mapChildActions(action, visit), (term) => mapTerm(term, substitute));
    if (copy.tag !== undefined) copy.tag = tags.get(copy.tag);
    if (copy.kind === 'leave') copy.scope = tags.get(copy.scope) ?? copy.scope;
    if ('channel' in copy) copy.channel = nameOf(copy.channel);
    return copy;
  };
  return visit(body);
}

/**
 * A timed assignment right after a wait, with nothing timed between it and the end of its loop's body,
 * takes a cycle that nothing else wants. It is then the same action as a plain one, and is written so.
 */
function untimeFreeReads(action: Action, footprints: Footprints, endsCycle: boolean): Action {
  const visit = (each: Action): Action =>
    mapChildActions(each, (child) =>
      untimeFreeReads(child, footprints, each.kind === 'loop' && each.test === 'before'),
    );
  const steps = stepsOf(action);
  const last = steps.findLastIndex(
    (step) => footprints.of(step).slots > 0 || footprints.of(step).leaves.size > 0,
  );
  const [wait, step] = [steps[last - 1], steps[last]];
  const isAfterWait = wait?.kind === 'loop' && wait.test === 'before' && wait.tag === undefined;
  if (!endsCycle || !isAfterWait || step.kind !== 'assign') return visit(action);
  const plain = { ...step };
  delete plain.isTimed;
  return visit({ ...(action as ActionOf<'compound'>), actions: steps.with(last, plain) });
}
