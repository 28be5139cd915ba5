import type { Core, CoreGraph, Flow, Placement, Traffic } from './model';
import type { Topology } from './topology';

export interface NumberedFlow {
  /** The numbers of its cores. */
  from: number;
  to: number;
  volume: number;
  bandwidth: number;
  application: CoreGraph;
  /** Its place in `application.flows`. */
  ordinal: number;
  flow: Flow;
}

/** Traffic that has passed its check, with the cores and flows of all applications numbered in order. */
export class NumberedTraffic {
  readonly cores: Core[] = [];
  /** For each core. */
  readonly owners: CoreGraph[] = [];
  readonly flows: NumberedFlow[] = [];
  private readonly numbers = new Map<
    string,
    { cores: Map<string, number>; firstFlow: number; flowCount: number }
  >();

  constructor(readonly traffic: Traffic) {
    for (const application of traffic.applications) {
      const cores = new Map(
        application.cores.map((core) => [core.name, this.cores.push(core) - 1]),
      );
      while (this.owners.length < this.cores.length) this.owners.push(application);
      this.numbers.set(application.name, {
        cores,
        firstFlow: this.flows.length,
        flowCount: application.flows.length,
      });
      application.flows.forEach((flow, ordinal) => {
        const { from, to, volume, bandwidth = volume } = flow;
        this.flows.push({
          from: cores.get(from)!,
          to: cores.get(to)!,
          volume,
          bandwidth,
          application,
          ordinal,
          flow,
        });
      });
    }
  }

  /** -1 if there is none. */
  coreNumber(application: string | undefined, core: string): number {
    return this.numbersOf(application)?.cores.get(core) ?? -1;
  }

  flowNumber(application: string | undefined, ordinal: number): number {
    const numbers = this.numbersOf(application);
    return numbers && ordinal < numbers.flowCount ? numbers.firstFlow + ordinal : -1;
  }

  /** A core's name for a message, with its application's if there are several. */
  describe(core: number): string {
    const { name } = this.cores[core];
    return this.numbers.size > 1 ? `'${name}' of '${this.owners[core].name}'` : `'${name}'`;
  }

  /** The field that names an application in a placement, where one is needed. */
  reference({ name }: CoreGraph): { application?: string } {
    return this.numbers.size > 1 ? { application: name } : {};
  }

  /** From each core's tile. An application whose cores have -1 is rejected. */
  placement(tiles: ArrayLike<number>, topology: Topology): Placement {
    const cores = this.cores.flatMap(({ name }, core) =>
      tiles[core] < 0
        ? []
        : {
            ...this.reference(this.owners[core]),
            core: name,
            tile: topology.positionOf(tiles[core]),
          },
    );
    const rejected = new Set(
      this.owners.filter((_, core) => tiles[core] < 0).map(({ name }) => name),
    );
    return rejected.size > 0 ? { cores, rejected: [...rejected] } : { cores };
  }

  private numbersOf(application: string | undefined): ReturnType<typeof this.numbers.get> {
    const { applications } = this.traffic;
    return this.numbers.get(application ?? (applications.length === 1 ? applications[0].name : ''));
  }
}
