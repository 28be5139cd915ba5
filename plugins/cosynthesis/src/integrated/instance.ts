/** A design as the integrated program sees it: candidate processors, ways to run each task, and two kinds of bus. */
import { buildArchitecture, isLibrary, type Workshop } from '@cosyra/architecture';
import { InputError } from '@cosyra/core';
import {
  EnergyPrices,
  executionTime,
  levelCount,
  linkPrice,
  processorPrice,
  timeAtLevel,
} from '@cosyra/ir';
import type { Link, LinkType, Platform, ProcessorType } from '@cosyra/ir';
import { SchedulingProblem } from '@cosyra/timetable';

export interface Settings {
  alpha: number;
  voltages: boolean;
  stages?: number;
  localBuses?: number;
}

/** One way to run a task. Its energy is net of the idle energy that it displaces. */
export interface Mode {
  host: number;
  level: number;
  time: number;
  energy: number;
}

/** The stages where neither an option nor the input limits them. */
const USUAL_STAGES = 4;

export class Instance {
  /** With every processor that could be bought, and the system bus. */
  readonly platform: Platform;
  readonly problem: SchedulingProblem;
  readonly prices: EnergyPrices;
  readonly period: number;
  readonly stages: number;
  /** Whether processors are chosen, and not given. */
  readonly isOpen: boolean;
  readonly types: ProcessorType[];
  /** For each task. */
  readonly modes: Mode[][];
  readonly system?: { link: Link; type: LinkType; isGiven: boolean };
  readonly local?: { type: LinkType; limit: number };
  /** The edges whose data may have to travel. */
  readonly messages: number[];
  /** What the objective calls area: the price, if the library states no area. */
  readonly measure: 'area' | 'cost';

  constructor(
    { application, platform }: Workshop,
    readonly settings: Settings,
  ) {
    this.isOpen = isLibrary(platform);
    const tasks = application.graphs.flatMap((graph) => graph.tasks);
    const counts = platform.processorTypes.map((type) =>
      Math.min(
        type.limit ?? Infinity,
        type.kind === 'hardware'
          ? 1
          : tasks.filter((task) => executionTime(task, type) < Infinity).length,
      ),
    );
    const { processors } = this.isOpen
      ? buildArchitecture(platform, { counts, linkType: -1, lanes: 1 })
      : platform;
    [this.system, this.local] = findBuses(platform, settings);
    this.platform = { ...platform, processors, links: this.system ? [this.system.link] : [] };
    this.problem = new SchedulingProblem(application, this.platform);
    this.period = demandPeriod(this.problem);
    this.stages = Math.min(
      settings.stages ?? application.limits?.stages ?? USUAL_STAGES,
      application.limits?.stages ?? Infinity,
    );
    this.prices = new EnergyPrices({ application, platform });
    this.types = processors.map(({ type }) =>
      platform.processorTypes.find(({ name }) => name === type)!,
    );
    this.measure = this.types.some(({ area }) => area) ? 'area' : 'cost';
    this.modes = this.problem.tasks.map((_, task) =>
      this.types.flatMap((_, host) => this.modesOn(task, host)),
    );
    this.messages = [...this.problem.edges.keys()].filter((edge) => {
      const { from, to } = this.problem.endsOf(edge);
      return this.problem.volumes[edge] > 0 && from !== to;
    });
    const switching =
      settings.voltages &&
      this.types.find((type) => levelCount(type) > 1 && (type.switchTime || type.switchEnergy));
    if (switching) {
      throw new InputError(
        `the integrated program takes changes of level to be free, but those of '${switching.name}' are not; set its option 'voltages' to false, and leave the levels to dvs`,
        switching.location,
      );
    }
  }

  sizeOf(type: ProcessorType, measure = this.measure): number {
    return measure === 'area' ? (type.area ?? 0) : processorPrice(type);
  }

  linkSizeOf(type: LinkType, ports: number, measure = this.measure): number {
    return measure === 'area' ? (type.area ?? 0) : linkPrice(type, ports);
  }

  /** The paper's OBJ, with its beta of 100. */
  objective(area: number, energy: number): number {
    return (this.settings.alpha * area + (100 - this.settings.alpha) * energy) / 100;
  }

  /** A task that outlasts the period would meet its own next iteration. */
  private modesOn(task: number, host: number): Mode[] {
    const { problem, prices, period } = this;
    const [type, nominal, isSerial] = [
      this.types[host],
      problem.time(task, host),
      !problem.isHardware[host],
    ];
    if (nominal === Infinity) return [];
    return Array.from({ length: this.settings.voltages ? levelCount(type) : 1 }, (_, level) => {
      const time = timeAtLevel(problem.tasks[task], type, level, nominal);
      const energy =
        prices.atLevel(problem.tasks[task], type, level, nominal) -
        (isSerial ? prices.whileIdle(type, time) : 0);
      return { host, level, time, energy };
    }).filter(({ time }) => !isSerial || time <= period);
  }
}

function demandPeriod({ hyperperiod, graphOf }: SchedulingProblem): number {
  if (hyperperiod !== undefined && graphOf.every(({ instance }) => instance === 0))
    return hyperperiod;
  throw new InputError(
    "the integrated program needs one 'period' for all graphs; set it",
    graphOf[0].location,
  );
}

/** The paper's architecture has one bus for all, and private ones between pairs. */
function findBuses(
  platform: Platform,
  { localBuses = Infinity }: Settings,
): [Instance['system'], Instance['local']] {
  const forSale = isLibrary(platform) ? platform.linkTypes.filter(({ limit }) => limit !== 0) : [];
  const [given, ...others] = platform.links;
  const locals = forSale.filter(({ kind, ports }) => kind === 'ideal' && ports === 2);
  const shared = forSale.filter((type) => !locals.includes(type) && type.name !== given?.type);
  const type = given ? platform.linkTypes.find(({ name }) => name === given.type) : shared[0];
  if (
    others.length > 0 ||
    locals.length > 1 ||
    shared.length > (given ? 0 : 1) ||
    type?.kind === 'network' ||
    (given?.connects?.length ?? Infinity) < platform.processors.length
  ) {
    throw new InputError(
      'the integrated program takes one link that joins all processors, and one ideal type with 2 ports for local buses; remove the other links and types',
      platform.linkTypes[0].location,
    );
  }
  const limit = Math.min(locals[0]?.limit ?? Infinity, localBuses);
  return [
    type && {
      link: given ?? { name: `${type.name}-0`, type: type.name },
      type,
      isGiven: given !== undefined,
    },
    locals.length > 0 && limit > 0 ? { type: locals[0], limit } : undefined,
  ];
}
