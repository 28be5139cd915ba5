/** What a region takes and gives. Its sites that differ only in names make one variant, which is built once. */
import { actionsIn, childrenOf, namesIn, placeOf, termsOf } from '@cosyra/ir';
import type { Action, Behaviour, ProcessVariable } from '@cosyra/ir';
import { Liveness, shownBy } from './liveness';
import type { Site } from './regions';
import { memoised, namesUsedIn, renamed } from './rename';

export interface Use {
  site: Site;
  /** In the order in which the site first names them, which is the same throughout a variant. */
  variables: ProcessVariable[];
}

export interface Variant {
  uses: Use[];
  /** Places in `variables`. */
  inputs: number[];
  outputs: number[];
}

const livenesses = new WeakMap<Behaviour, Liveness>();

function livenessOf(process: Behaviour): Liveness {
  if (!livenesses.has(process)) livenesses.set(process, new Liveness(process));
  return livenesses.get(process)!;
}

function writtenIn(action: Action): Set<string> {
  return new Set(
    actionsIn(action).flatMap((it) => ('target' in it ? placeOf(it.target)!.name : [])),
  );
}

export function variantsOf(sites: Site[]): Variant[] {
  const processes = new Map(sites.map(({ host }) => [host.name, host.expanded]));
  const constantsOf = memoised((host) => {
    const { body, variables } = processes.get(host)!;
    const written = writtenIn(body);
    return new Set(variables.filter(({ name }) => !written.has(name)));
  });
  const groups = new Map<string, Use[]>();
  for (const site of sites) {
    const use = useOf(site);
    const key = formOf(use, constantsOf(site.host.name));
    groups.set(key, [...(groups.get(key) ?? []), use]);
  }
  return [...groups.values()].map((uses) => {
    const [{ site, variables }] = uses;
    const names = variables.map(({ name }) => name);
    // The child keeps what never changes, and what only its one site knows of.
    const isPrivate = uses.length === 1 ? knownOnlyTo(site) : () => false;
    const passes = (at: number): boolean =>
      !constantsOf(site.host.name).has(variables[at]) && !isPrivate(names[at]);
    const written = writtenIn(site.action);
    const isNeeded = (at: number): boolean =>
      uses.some(({ site: { host, action }, variables: own }) =>
        livenessOf(host.expanded).isLiveAfter(action, own[at].name),
      );
    const outputs = [...names.keys()].filter(
      (at) => written.has(names[at]) && passes(at) && isNeeded(at),
    );
    const results = [...outputs.map((at) => names[at]), ...names.filter(isPrivate)];
    const needed = livenessOf(site.host.expanded).neededBy(site.action, results, names);
    const inputs = needed.map((name) => names.indexOf(name)).filter(passes);
    return { uses, inputs, outputs };
  });
}

function useOf(site: Site): Use {
  const { terminals, variables } = site.host.expanded;
  const declared = new Map<string, ProcessVariable>([
    ...terminals.map(({ name, width, location }) => [name, { name, width, location }] as const),
    ...variables.map((variable) => [variable.name, variable] as const),
  ]);
  return { site, variables: [...namesUsedIn(site.action)].map((name) => declared.get(name)!) };
}

function formOf({ site, variables }: Use, constants: Set<ProcessVariable>): string {
  const places = new Map(variables.map(({ name }, at) => [name, `${at}`]));
  const body = renamed(
    site.action,
    (name) => places.get(name)!,
    memoised((_, count) => `${count}`),
  );
  const shapes = variables.map((it) => [
    it.width,
    it.depth,
    constants.has(it) && (it.initial ?? []),
  ]);
  return JSON.stringify([body, shapes], (field, value: unknown) =>
    field === 'location' ? undefined : value,
  );
}

function knownOnlyTo({ host: { expanded }, action: own }: Site): (name: string) => boolean {
  const others = new Set([...shownBy(expanded), ...expanded.terminals.map(({ name }) => name)]);
  const visit = (action: Action): void => {
    if (action === own) return;
    for (const name of termsOf(action).flatMap(namesIn)) others.add(name);
    childrenOf(action).forEach(visit);
  };
  visit(expanded.body);
  return (name) => !others.has(name);
}
