/**
 * Builds the process that runs a region, and the messages by which its parents call it. There is a
 * channel for each input and each output. Each caller has its own, and the child serves one at a time.
 */
import { compound, indexWidth, literal, NameSupply, operate, signal } from '@cosyra/ir';
import type { Action, Behaviour, ProcessVariable, Term, Terminal } from '@cosyra/ir';
import type { Host, Region, Site } from './regions';
import { memoised, renamed } from './rename';
import { variantsOf, type Use, type Variant } from './variants';

/** A channel, as the parent sees it. */
export interface Link extends Terminal {
  host: Host;
}

/** What takes the place of a site. */
export interface Exchange {
  sends: Action[];
  receives: Action[];
  /** The variables that the receives assign. */
  results: string[];
}

/** What is common to all the children of a design. */
export interface Workshop {
  /** No behaviour, terminal or variable of the design has a name that this gives. */
  names: NameSupply;
  /** The variables that parents gain. */
  declare(host: Host, stem: string, width: number): Term;
}

const serial = (...actions: Action[]): Action => compound('serial', actions);

export class Child {
  readonly links: Link[] = [];
  readonly exchanges = new Map<Site, Exchange>();
  /** The process, after the procedures that it calls. */
  readonly behaviours: Behaviour[] = [];
  private readonly variables: ProcessVariable[] = [];
  private readonly names = new NameSupply([], '_');
  private readonly tags = new NameSupply([], '_');

  constructor(
    readonly region: Region,
    sites: Site[],
    private readonly workshop: Workshop,
  ) {
    const entries = variantsOf(sites).flatMap((variant) => this.entriesOf(variant));
    const polls = entries.map(({ first, body }): Action => ({
      kind: 'if',
      condition: { kind: 'waiting', width: 1, name: first },
      body,
    }));
    this.behaviours.push({
      kind: 'process',
      name: workshop.names.fresh(region.name),
      terminals: this.links.map(({ name, direction, width }) => ({
        ...{ name, width, kind: 'channel' },
        direction: direction === 'in' ? 'out' : 'in',
      })),
      variables: this.variables,
      body: entries.length === 1 ? entries[0].body : serial(...polls),
      location: sites[0].action.location ?? sites[0].host.behaviour.location,
    });
  }

  private entriesOf(variant: Variant): { first: string; body: Action }[] {
    const { uses, inputs, outputs } = variant;
    const [{ site, variables }] = uses;
    const own = variables.map((variable) => ({
      ...variable,
      name: this.names.fresh(variable.name),
    }));
    const nameOf = new Map(variables.map(({ name }, at) => [name, own[at].name]));
    const body = renamed(
      site.action,
      (name) => nameOf.get(name)!,
      memoised((tag) => this.tags.fresh(tag)),
    );
    const hosts = [...new Set(uses.map((use) => use.site.host))];
    const isPassed = (at: number): boolean => inputs.includes(at) || outputs.includes(at);
    const passed = own.filter((_, at) => isPassed(at));
    this.variables.push(...(hosts.length > 1 ? passed : own));
    const run = hosts.length > 1 ? this.callOf(body, own, passed) : body;
    return hosts.map((host) => {
      const callers = uses.filter((use) => use.site.host === host);
      const [to, from] = (['out', 'in'] as const).map((side) =>
        this.link(host, callers[0], variant, side),
      );
      const declare = (stem: string, width: number): Term =>
        this.workshop.declare(host, stem, width);
      for (const { site: each, variables: actuals } of callers)
        this.exchanges.set(each, {
          sends: transfers(
            'send',
            to,
            inputs.map((at) => actuals[at]),
            declare,
          ),
          receives: transfers(
            'receive',
            from,
            outputs.map((at) => actuals[at]),
            declare,
          ),
          results: outputs.map((at) => actuals[at].name),
        });
      const [receives, sends] = [
        transfers(
          'receive',
          to,
          inputs.map((at) => own[at]),
          this.declare,
        ),
        transfers(
          'send',
          from,
          outputs.map((at) => own[at]),
          this.declare,
        ),
      ];
      return { first: to[0], body: serial(...receives, run, ...sends) };
    });
  }

  private readonly declare = (stem: string, width: number): Term => {
    const name = this.names.fresh(stem);
    this.variables.push({ name, width });
    return signal(name, width);
  };

  /** The calls of one procedure share its hardware. */
  private callOf(body: Action, own: ProcessVariable[], passed: ProcessVariable[]): Action {
    const name = this.workshop.names.fresh(`${this.region.name}_body`);
    this.behaviours.push({
      ...{ kind: 'procedure', name, body },
      terminals: passed.map(({ name: formal, width, depth }) => ({
        ...{ name: formal, width, depth },
        ...{ direction: 'inout', kind: 'value' },
      })),
      variables: own.filter((variable) => !passed.includes(variable)),
    });
    return { kind: 'call', callee: name, operands: passed.map((it) => signal(it.name, it.width)) };
  }

  /** Where no value passes, one bit says that the region is to start, or has ended. */
  private link(
    host: Host,
    { variables }: Use,
    { inputs, outputs }: Variant,
    direction: 'in' | 'out',
  ): string[] {
    const [places, opposite] = direction === 'out' ? [inputs, outputs] : [outputs, inputs];
    const suffix = direction === 'out' ? '_to' : '_from';
    const carried = places.map((at) => ({
      stem: variables[at].name + (opposite.includes(at) ? suffix : ''),
      width: variables[at].width,
    }));
    if (carried.length === 0)
      carried.push({ stem: direction === 'out' ? 'start' : 'done', width: 1 });
    return carried.map(({ stem, width }) => {
      const name = this.workshop.names.fresh(`s_${host.name}_${stem}`);
      this.links.push({ name, direction, kind: 'channel', width, host });
      return name;
    });
  }
}

/** They pass in turn, since branches side by side would multiply the states. An array passes word by word. */
function transfers(
  kind: 'send' | 'receive',
  channels: string[],
  variables: ProcessVariable[],
  declare: (stem: string, width: number) => Term,
): Action[] {
  const transfer = (channel: string, term: Term): Action =>
    kind === 'send' ? { kind, channel, value: term } : { kind, channel, target: term };
  if (variables.length === 0)
    return [transfer(channels[0], kind === 'send' ? literal(1, 1) : declare('token', 1))];
  return variables.map(({ name, width, depth }, at): Action => {
    if (depth === undefined) return transfer(channels[at], signal(name, width));
    // The index starts at 0, and wraps back to it.
    const index = declare(`${name}_index`, indexWidth(depth));
    return {
      ...{ kind: 'loop', test: 'after' },
      condition: operate('ne', index, literal(index.width, 0)),
      body: serial(transfer(channels[at], { kind: 'word', name, width, operands: [index] }), {
        ...{ kind: 'assign', target: index },
        value: operate('add', index, literal(index.width, 1)),
      }),
    };
  });
}
