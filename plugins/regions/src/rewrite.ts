/** Gives a design in which chosen regions are processes, each beside its parents in their block. */
import {
  actionsIn,
  behaviourNamed,
  behavioursUnder,
  compound,
  NameSupply,
  signal,
} from '@cosyra/ir';
import type { Action, ActionOf, Behaviour, Processes, ProcessVariable } from '@cosyra/ir';
import { Child, type Link, type Workshop } from './child';
import { shownBy } from './liveness';
import { parentBody } from './parent';
import { movingSites, prefixOf, type Host, type Region, type Survey } from './regions';
import { namesUsedIn } from './rename';

export interface Rewritten {
  processes: Processes;
  channels: string[];
}

export function rewrite(survey: Survey, chosen: Region[], overlaps: boolean): Rewritten {
  if (chosen.length === 0) return { processes: survey.processes, channels: [] };
  return new Rewriter(survey, chosen, overlaps).run();
}

const operandOf = ({ name, width }: Pick<Link, 'name' | 'width'>) => signal(name, width);

class Rewriter implements Workshop {
  readonly names: NameSupply;
  private readonly gained = new Map<Host, ProcessVariable[]>();
  private readonly children: Child[];
  private readonly made: Behaviour[] = [];

  constructor(
    private readonly survey: Survey,
    chosen: Region[],
    private readonly overlaps: boolean,
  ) {
    const behaviours = [...survey.processes.behaviours, ...survey.hosts.map((it) => it.expanded)];
    const declared = behaviours.flatMap((it) => [it, ...it.terminals, ...it.variables]);
    this.names = new NameSupply(
      declared.map(({ name }) => name),
      '_',
    );
    this.children = chosen.map((region) => new Child(region, movingSites(region, chosen), this));
  }

  declare: Workshop['declare'] = (host, stem, width) => {
    const name = this.names.fresh(stem);
    this.gained.set(host, [...(this.gained.get(host) ?? []), { name, width }]);
    return signal(name, width);
  };

  run(): Rewritten {
    const { processes, hosts } = this.survey;
    const top = behaviourNamed(processes, processes.top);
    const block = top.kind === 'block' ? this.block(top, hosts, 0) : this.wrap(hosts[0]);
    const behaviours = [{ ...block, name: top.name }, ...this.made, ...processes.behaviours];
    const whole = {
      ...processes,
      behaviours: behavioursUnder({ ...processes, behaviours }, [behaviours[0]]),
    };
    return {
      // Unset fields are dropped, as they would be in a stored design.
      processes: JSON.parse(JSON.stringify(whole)) as Processes,
      channels: this.children.flatMap(({ links }) => links.map(({ name }) => name)),
    };
  }

  /** A process that is the top gets a block around it, which takes over its name. */
  private wrap(host: Host): Behaviour {
    const { name, terminals, location } = host.behaviour;
    const call: Action = {
      kind: 'call',
      callee: name,
      operands: terminals.map(operandOf),
      location,
    };
    const parent = this.parent(host, this.names.fresh(`${name}_main`));
    const block: Behaviour = {
      kind: 'block',
      name,
      terminals: parent.terminals.slice(0, terminals.length),
      variables: [],
      body: call,
      location,
    };
    return this.withChildren(block, [this.callOf(parent, call, name)], [host]);
  }

  /** `hosts` are those within it, and `depth` is its place on their paths. */
  private block(block: Behaviour, hosts: Host[], depth: number): Behaviour {
    const calls = actionsIn(block.body).filter((action) => action.kind === 'call');
    const rewritten = calls.map((call) => {
      const within = hosts.filter(({ path }) => path[depth].call === call);
      if (!within.some((host) => this.linksOf(host).length > 0)) {
        // Its name must not depend on the calls beside it.
        const label = within[0]?.path[depth].label ?? call.callee;
        return label === call.callee ? call : { ...call, tag: label };
      }
      const callee = behaviourNamed(this.survey.processes, call.callee);
      const name = this.nameFor(callee, within);
      const behaviour =
        callee.kind === 'block'
          ? { ...this.block(callee, within, depth + 1), name }
          : this.parent(within[0], name);
      return this.callOf(behaviour, call, within[0].path[depth].label);
    });
    return this.withChildren(
      block,
      rewritten,
      hosts.filter(({ path }) => path.length === depth + 1),
    );
  }

  /** One instance among several gets a behaviour of its own. */
  private nameFor({ name, kind }: Behaviour, within: Host[]): string {
    const isElsewhere = this.survey.hosts.some(
      (host) => !within.includes(host) && host.path.some(({ call }) => call.callee === name),
    );
    return isElsewhere || kind === 'procedure' ? this.names.fresh(name) : name;
  }

  /** The terminals that the behaviour has gained are joined to channels of the same names. */
  private callOf(behaviour: Behaviour, call: ActionOf<'call'>, label: string): Action {
    this.made.push(behaviour);
    const { name: callee, terminals } = behaviour;
    const operands = [...call.operands, ...terminals.slice(call.operands.length).map(operandOf)];
    return { ...call, callee, operands, tag: label === callee ? undefined : label };
  }

  private withChildren(block: Behaviour, calls: Action[], hosts: Host[]): Behaviour {
    const children = this.children.filter(({ links }) => hosts.includes(links[0].host));
    const starts = children.map(({ behaviours, region, links }) => {
      this.made.push(...behaviours.slice(0, -1));
      const label = region.name.slice(prefixOf(links[0].host).length);
      return this.callOf(behaviours.at(-1)!, { kind: 'call', callee: '', operands: [] }, label);
    });
    const channels = children
      .flatMap(({ links }) => links)
      .map(({ name, width }): ProcessVariable => ({ name, width, storage: 'channel' }));
    const body = compound('parallel', [...calls, ...starts]);
    return { ...block, variables: [...block.variables, ...channels], body };
  }

  private linksOf(host: Host): Link[] {
    return this.children.flatMap(({ links }) => links.filter((link) => link.host === host));
  }

  private parent(host: Host, name: string): Behaviour {
    const { expanded } = host;
    const exchanges = this.children
      .flatMap((child) => [...child.exchanges])
      .flatMap(([site, exchange]) =>
        site.host === host ? [[site.action, exchange] as const] : [],
      );
    const body = parentBody(host, new Map(exchanges), this.survey.processes, this.overlaps);
    const used = new Set([...namesUsedIn(body), ...shownBy(expanded)]);
    const variables = [...expanded.variables, ...(this.gained.get(host) ?? [])];
    return {
      ...{ ...expanded, kind: 'process', name, body },
      terminals: [
        ...expanded.terminals.map((it) =>
          it.kind === 'value' ? { ...it, kind: 'port' as const } : it,
        ),
        ...this.linksOf(host).map(({ name: own, direction, kind, width }) => ({
          name: own,
          direction,
          kind,
          width,
        })),
      ],
      variables: variables.filter((variable) => used.has(variable.name)),
    };
  }
}
