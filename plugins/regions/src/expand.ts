/**
 * Spells out the calls and the data-parallel compounds of a process, so that all that it does is one
 * tree over its own variables. It keeps every cycle as it is.
 */
import { actionsIn, behaviourNamed, compound, Footprints, mapChildActions } from '@cosyra/ir';
import { mapOwnTerms, mapTerm, NameSupply, placeOf, signal, sliceTerm } from '@cosyra/ir';
import type { Action, ActionOf, Behaviour, Processes, ProcessVariable, Term } from '@cosyra/ir';
import { memoised } from './rename';

/** What the names of a procedure stand for in the process. */
type Meanings = ReadonlyMap<string, Term>;

interface Frame {
  footprints: Footprints;
  meanings: Meanings;
  tagOf(tag: string): string;
  /** Calls in one thread and on the same ports share their variables. */
  routines: Map<string, Meanings>;
}

export function expandProcess(processes: Processes, process: Behaviour): Behaviour {
  const isPlain = (action: Action): boolean =>
    action.kind !== 'call' && (action.kind !== 'compound' || action.order !== 'data-parallel');
  return actionsIn(process.body).every(isPlain) ? process : new Expansion(processes, process).run();
}

class Expansion {
  private readonly variables: ProcessVariable[];
  private readonly names: NameSupply;
  private readonly tags: NameSupply;

  constructor(
    private readonly processes: Processes,
    private readonly process: Behaviour,
  ) {
    this.variables = [...process.variables];
    const declared = [...process.terminals, ...process.variables];
    this.names = new NameSupply(
      declared.map(({ name }) => name),
      '_',
    );
    this.tags = new NameSupply(
      actionsIn(process.body).flatMap(({ tag }) => tag ?? []),
      '_',
    );
  }

  run(): Behaviour {
    const { processes, process, variables } = this;
    const footprints = new Footprints(processes, process);
    const frame: Frame = {
      footprints,
      meanings: new Map(),
      tagOf: (tag) => tag,
      routines: new Map(),
    };
    return { ...process, body: this.expand(process.body, frame), variables };
  }

  private expand(action: Action, frame: Frame): Action {
    const own = mapOwnTerms(action, (term) => substitute(term, frame.meanings));
    if (own.tag !== undefined) own.tag = frame.tagOf(own.tag);
    if (own.kind === 'leave') own.scope = frame.tagOf(own.scope);
    if ('channel' in own) own.channel = nameIn(frame.meanings, own.channel);
    if (own.kind === 'call') return this.call(own, frame);
    if (own.kind === 'compound' && own.order === 'data-parallel')
      Object.assign(own, { order: 'serial', actions: frame.footprints.layersOf(own.actions) });
    const isFork = own.kind === 'compound' && own.order === 'parallel';
    return mapChildActions(own, (child) =>
      this.expand(child, isFork ? { ...frame, routines: new Map() } : frame),
    );
  }

  private call(
    { callee: name, operands, tag, location }: ActionOf<'call'>,
    { routines }: Frame,
  ): Action {
    const callee = behaviourNamed(this.processes, name);
    const references = callee.terminals.map(({ kind, depth }, at) => {
      const isPort = this.process.terminals.some((it) => it.name === placeOf(operands[at])?.name);
      return kind !== 'value' || depth !== undefined || isPort ? operands[at] : undefined;
    });
    const key = JSON.stringify([name, references]);
    if (!routines.has(key)) {
      const declared = [...callee.terminals, ...callee.variables];
      routines.set(
        key,
        new Map(declared.map((each, at) => [each.name, references[at] ?? this.declare(each)])),
      );
    }
    const meanings = routines.get(key)!;
    const copies = (side: 'in' | 'out'): Action[] =>
      callee.terminals.flatMap(({ name: formal, direction }, at): Action[] => {
        if (references[at] || (direction !== side && direction !== 'inout')) return [];
        const pair = [meanings.get(formal)!, operands[at]];
        const [target, value] = side === 'in' ? pair : pair.reverse();
        return [{ kind: 'assign', target, value, location }];
      });
    const body = this.expand(callee.body, {
      footprints: new Footprints(this.processes, callee),
      tagOf: memoised((own) => this.tags.fresh(own)),
      ...{ meanings, routines },
    });
    const region: Action = {
      ...{ kind: 'compound', order: 'serial', actions: [body], location },
      tag: this.tags.fresh(`procedure_${name}`),
      origin: { kind: 'procedure', name },
    };
    const actions = [...copies('in'), region, ...copies('out')];
    return tag === undefined
      ? compound('serial', actions)
      : { kind: 'compound', order: 'serial', actions, tag, location };
  }

  private declare({ name: stem, width, depth, initial, storage, location }: ProcessVariable): Term {
    const name = this.names.fresh(stem);
    this.variables.push({ name, width, depth, initial, storage, location });
    return signal(name, width);
  }
}

/** For an array or a channel, which can only stand for another. */
function nameIn(meanings: Meanings, name: string): string {
  return meanings.has(name) ? placeOf(meanings.get(name)!)!.name : name;
}

function substitute(whole: Term, meanings: Meanings): Term {
  return mapTerm(whole, (term) => {
    if (term.kind === 'signal') return meanings.get(term.name) ?? term;
    if (term.kind === 'literal') return term;
    if (term.kind !== 'apply') return { ...term, name: nameIn(meanings, term.name) };
    return term.operator === 'slice' ? sliceTerm(term.operands[0], term.low!, term.width) : term;
  });
}
