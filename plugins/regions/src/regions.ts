/** The loops and subprograms of each process, and what keeps one from becoming a process itself. */
import { actionsIn, behaviourNamed, childrenOf, Footprints, instancesOf } from '@cosyra/ir';
import { NameSupply } from '@cosyra/ir';
import type { Action, Behaviour, Origin, Processes, ProcessInstance } from '@cosyra/ir';
import { expandProcess } from './expand';
import { shownBy } from './liveness';
import { memoised } from './rename';

export interface Host extends ProcessInstance {
  /** Its behaviour without calls. Sites are actions of this. */
  expanded: Behaviour;
  isConstrained: boolean;
}

/** A subprogram has a site for each call, and so has a loop within it or within an unrolled one. */
export interface Site {
  host: Host;
  action: Action;
  /** The sites that it lies within. */
  around: Site[];
  /** Why it cannot be moved, as a clause. */
  obstacle?: string;
}

export interface Region {
  /** Of the process that it would become. */
  name: string;
  origin: Origin;
  hosts: Host[];
  sites: Site[];
}

export interface Survey {
  processes: Processes;
  hosts: Host[];
  /** Each of one process. */
  regions: Region[];
  /** The subprograms that several processes of one block call. Their sites are also those of `regions`. */
  shared: Region[];
}

const OPERATOR_WORDS: Record<string, string> = {
  ...{ '+': 'plus', '-': 'minus', '*': 'times', '/': 'over', '&': 'join' },
  ...{ '<': 'less', '>': 'greater', '=': 'equal' },
};

function stemOf({ kind, name }: Origin): string {
  const words = name
    .replace(/["\\]/g, '')
    .replace(/\W/g, (symbol) => OPERATOR_WORDS[symbol] ?? '_');
  return kind === 'loop' ? words : `PROC_${words}`;
}

/** What the names of the processes in a host's block start with. */
export function prefixOf({ path }: ProcessInstance): string {
  return path
    .slice(0, -1)
    .map(({ label }) => `${label}_`)
    .join('');
}

export function survey(processes: Processes): Survey {
  const expand = memoised((name) => expandProcess(processes, behaviourNamed(processes, name)));
  const hosts = instancesOf(processes).map((instance) => ({
    ...instance,
    expanded: expand(instance.behaviour.name),
    isConstrained: isConstrained(processes, instance.behaviour),
  }));
  const names = new NameSupply(
    hosts.map(({ name }) => name),
    '_',
  );
  const gather = (sites: Site[], nameOf: (site: Site) => string): Region[] => {
    const groups = new Map<string, Site[]>();
    for (const site of sites) groups.set(nameOf(site), [...(groups.get(nameOf(site)) ?? []), site]);
    return [...groups].map(([name, own]) => ({
      name: names.fresh(name),
      origin: originOf(own[0].action),
      hosts: [...new Set(own.map(({ host }) => host))],
      sites: own,
    }));
  };
  const sites = hosts.flatMap((host) => sitesOf(host, processes));
  const stemAt = ({ action }: Site): string => stemOf(originOf(action));
  const calls = sites.filter(({ action }) => originOf(action).kind !== 'loop');
  return {
    ...{ processes, hosts },
    regions: gather(sites, (site) => `${site.host.name}_${stemAt(site)}`),
    shared: gather(calls, (site) => prefixOf(site.host) + stemAt(site)).filter(
      (region) => region.hosts.length > 1,
    ),
  };
}

function originOf({ origin, tag, location }: Action): Origin {
  return origin ?? { kind: 'loop', name: tag ?? `loop${location?.line ?? ''}` };
}

function isConstrained(processes: Processes, { constraints = [], body }: Behaviour): boolean {
  return (
    constraints.length > 0 ||
    actionsIn(body).some(
      (it) => it.kind === 'call' && isConstrained(processes, behaviourNamed(processes, it.callee)),
    )
  );
}

function sitesOf(host: Host, processes: Processes): Site[] {
  const sites: Site[] = [];
  const obstacleTo = obstaclesIn(host.expanded, processes);
  // `isOwned` says that the next loop is the one that an origin has already stood for.
  const visit = (action: Action, around: Site[], isOwned: boolean, isForked: boolean): void => {
    const isBareLoop = action.kind === 'loop' && !isOwned && processes.settled === undefined;
    const own: Site[] = [];
    if (action.origin || isBareLoop) {
      const obstacle = isForked ? 'it is in a parallel compound' : obstacleTo(action);
      own.push({ host, action, around, obstacle });
    }
    sites.push(...own);
    // A function of VHDL cannot wait for a child, so it moves whole or not at all.
    if (action.origin?.kind === 'function') return;
    const owns = action.origin ? action.origin.kind === 'loop' : isOwned && action.kind !== 'loop';
    const forks = isForked || (action.kind === 'compound' && action.order === 'parallel');
    for (const child of childrenOf(action)) visit(child, [...around, ...own], owns, forks);
  };
  visit(host.expanded.body, [], false, false);
  return sites;
}

/** Gives the test of whether an action must stay where it is, and when. */
export function obstaclesIn(
  process: Behaviour,
  processes: Processes,
): (action: Action) => string | undefined {
  const footprints = new Footprints(processes, process);
  const shown = shownBy(process);
  const terminals = new Set(process.terminals.map(({ name }) => name));
  // While a process of a design that settles is at work, its inputs hold still and nobody looks at it.
  const isSeen = processes.settled === undefined;
  return (action) => {
    const { reads, writes, leaves } = footprints.of(action);
    const communicates =
      [...writes].some((name) => terminals.has(name) || (isSeen && shown.has(name))) ||
      (isSeen && [...reads].some((name) => terminals.has(name)));
    if (communicates) return 'it communicates';
    if (leaves.size > 0) return 'it may leave early';
    const waits = actionsIn(action).some((it) => it.kind === 'idle' || it.origin?.waits);
    return waits ? 'it waits' : undefined;
  };
}

/** The sites that move if just these regions do. One within another goes along with that. */
export function movingSites(region: Region, chosen: Region[]): Site[] {
  const all = new Set(chosen.flatMap(({ sites }) => sites).filter(({ obstacle }) => !obstacle));
  return region.sites.filter(
    ({ obstacle, around }) => !obstacle && !around.some((outer) => all.has(outer)),
  );
}
