/**
 * Searches each busy process for hot regions from the inside out, and stops on a branch at the first, as
 * in Eles, Peng and Doboli, "VHDL System-Level Specification and Partitioning". All loads are those from
 * before any extraction.
 */
import { InputError } from '@cosyra/core';
import { actionsIn, adviseName, indexWidth, sumOf } from '@cosyra/ir';
import type { Loads } from './loads';
import { movingSites, type Host, type Region, type Site, type Survey } from './regions';
import { variantsOf } from './variants';

export interface ChoiceOptions {
  processShare?: number;
  regionShare?: number;
  share?: number;
  leastWork: number;
  inline: boolean;
  veto: string[];
  /** The tasks that have been given a side. */
  placed: string[];
}

export interface Choice {
  chosen: Region[];
  /** Those of them that the designer has placed. */
  demanded: Region[];
  /** Why each of the others stays, as a clause. */
  reasons: Map<Region, string>;
  /** The hot ones that stay for what they do themselves, with nothing else taken from within them. */
  blocked: Region[];
}

const REGION_SHARE = 0.25;

const isAmong = (names: string[], ...own: string[]): boolean =>
  names.some((name) => own.some((each) => each.toLowerCase() === name.toLowerCase()));

const holds = (outer: Region, inner: Region): boolean =>
  inner.sites.some(({ around }) => around.some((site) => outer.sites.includes(site)));

/** The messages of one call at each site, summed over the run. */
export function messagesOf(sites: Site[], loads: Loads): number {
  return sumOf(variantsOf(sites), ({ uses, inputs, outputs }) => {
    const depths = [...inputs, ...outputs].map((at) => uses[0].variables[at].depth);
    const words = sumOf(depths, (depth) => (depth ? 2 ** indexWidth(depth) : 1));
    return words * loads.entriesOf(uses.map(({ site }) => site));
  });
}

export function chooseRegions(survey: Survey, loads: Loads, options: ChoiceOptions): Choice {
  return new Search(survey, loads, options).run();
}

class Search {
  private readonly choice: Choice = { chosen: [], demanded: [], reasons: new Map(), blocked: [] };

  constructor(
    private readonly survey: Survey,
    private readonly loads: Loads,
    private readonly options: ChoiceOptions,
  ) {
    const all = [...survey.regions, ...survey.shared];
    const known = all.flatMap(({ name, origin }) => [name, origin.name]);
    const unknown = options.veto.find((name) => !isAmong(known, name));
    if (unknown !== undefined)
      throw new InputError(
        `there is no loop or subprogram '${unknown}' to veto; ${adviseName(unknown, known)}`,
      );
    for (const { sites } of all) for (const site of sites) site.obstacle ??= this.timingOf(site);
  }

  run(): Choice {
    const { survey, options, choice } = this;
    const all = [...survey.shared, ...survey.regions];
    choice.demanded = all.filter(({ name }) => isAmong(options.placed, name));
    for (const region of choice.demanded) this.demand(region);
    const depthOf = ({ sites }: Region): number => Math.max(...sites.map((it) => it.around.length));
    const shared = options.inline ? [] : survey.shared.toSorted((a, b) => depthOf(a) - depthOf(b));
    const own = survey.regions.toSorted((one, other) => depthOf(other) - depthOf(one));
    for (const region of [...shared, ...own].filter((it) => !choice.demanded.includes(it))) {
      const reason = this.objectionTo(region);
      if (reason) choice.reasons.set(region, reason);
      else choice.chosen.push(region);
    }
    choice.chosen = all.filter((region) => choice.chosen.includes(region));
    return choice;
  }

  private demand(region: Region): void {
    const { chosen, demanded } = this.choice;
    const reason =
      (this.isVetoed(region) ? 'it is vetoed' : undefined) ??
      this.rivalOf(region) ??
      this.immobilityOf(region, demanded);
    if (reason)
      throw new InputError(
        `${region.name} cannot be a task of its own, because ${reason}`,
        region.sites[0].action.location,
      );
    chosen.push(region);
  }

  private objectionTo(region: Region): string | undefined {
    const { chosen, blocked } = this.choice;
    if (this.isVetoed(region)) return 'it is vetoed';
    const settled = Object.keys(this.survey.processes.sides ?? {});
    if (region.hosts.every(({ name }) => isAmong(settled, name)))
      return 'the source gives its process a side';
    const isShared = region.hosts.length > 1;
    const inner = chosen.find((other) => holds(region, other));
    const early =
      this.rivalOf(region) ??
      (inner && `${inner.name} was taken from it`) ??
      (isShared ? undefined : this.coldnessOf(region));
    if (early) return early;
    const immobility = this.immobilityOf(region, chosen);
    const isOwnFault = !region.sites.some((site) => this.timingOfProcess(site.host));
    const isFirst = !blocked.some((other) => holds(region, other));
    if (
      immobility &&
      region.sites.every(({ obstacle }) => obstacle) &&
      !isShared &&
      isOwnFault &&
      isFirst
    )
      blocked.push(region);
    return immobility ?? this.pettinessOf(region);
  }

  private isVetoed({ name, origin }: Region): boolean {
    return isAmong(this.options.veto, name, origin.name);
  }

  private rivalOf({ sites }: Region): string | undefined {
    const rival = this.choice.chosen.find((other) => other.sites.some((it) => sites.includes(it)));
    return rival && `${rival.name} serves its calls`;
  }

  private immobilityOf(region: Region, others: Region[]): string | undefined {
    if (movingSites(region, others).length > 0) return undefined;
    const outer = others.find((other) => holds(other, region));
    return outer ? `it lies within ${outer.name}` : region.sites[0].obstacle;
  }

  private coldnessOf({ hosts: [host], sites }: Region): string | undefined {
    const { loads, options, survey } = this;
    const { share = 0 } = options;
    const scale = Number(options.share === undefined);
    const { length: count } = survey.hosts.filter(({ behaviour }) => !behaviour.isImplicit);
    const { processShare = scale / (2 * count), regionShare = scale * REGION_SHARE } = options;
    const [load, whole] = [loads.ofSites(sites), loads.ofProcess(host)];
    if (whole <= processShare * loads.total) return 'its process is cold';
    return load <= regionShare * whole || load < share * loads.total ? 'it is cold' : undefined;
  }

  private pettinessOf(region: Region): string | undefined {
    const { loads, options, choice } = this;
    const sites = movingSites(region, choice.chosen);
    const [load, entries] = [loads.ofSites(sites), loads.entriesOf(sites)];
    const isPetty = load < options.leastWork * entries || load < messagesOf(sites, loads);
    return options.leastWork > 0 && isPetty ? 'it does too little for its messages' : undefined;
  }

  /** A child costs its parent cycles, so nothing may count on them. */
  private timingOf({ host, action }: Site): string | undefined {
    const hasPorts = host.behaviour.terminals.some(({ kind }) => kind !== 'channel');
    const isFixed = !actionsIn(action).some(({ kind }) => kind === 'loop');
    const isSeen = this.survey.processes.settled === undefined && hasPorts && isFixed;
    return (
      this.timingOfProcess(host) ?? (isSeen ? 'it takes a fixed time, which ports show' : undefined)
    );
  }

  private timingOfProcess(host: Host): string | undefined {
    if (host.isConstrained) return 'its process has timing constraints';
    const isWired = this.survey.processes.settled === undefined && this.loads.wired.has(host);
    return isWired ? 'its process shares wires with another' : undefined;
  }
}
