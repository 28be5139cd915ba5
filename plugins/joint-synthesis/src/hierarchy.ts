/**
 * The hierarchical graph of Doboli's two papers, flattened once for every partition. Each task has an
 * entry, a job, its operations and an exit, and each edge a transfer. A solution switches nodes off.
 */
import { isLibrary } from '@cosyra/architecture';
import { InputError } from '@cosyra/core';
import {
  EnergyPrices,
  entryName,
  operationCosts,
  operationName,
  portOfUnits,
  qualifiedName,
  transferTime,
} from '@cosyra/ir';
import type { Application, LinkType, Platform, ProcessorType, Task } from '@cosyra/ir';
import { Digraph } from '@cosyra/solvers';
import { SchedulingProblem, type Guard } from '@cosyra/timetable';

/** A way to run a node. Processors and links are numbered together, the processors first. */
export interface Choice {
  resource: number;
  time: number;
  energy: number;
}

export interface Node {
  role: 'entry' | 'job' | 'operation' | 'exit' | 'transfer';
  /** The number of its task or, for a transfer, of its edge. */
  owner: number;
  name: string;
  choices: Choice[];
  guard?: Guard;
}

/** The choice of a job whose operations run on functional units. */
export const IN_HARDWARE: Choice = { resource: -1, time: 0, energy: 0 };

export class Hierarchy {
  readonly problem: SchedulingProblem;
  readonly nodes: Node[] = [];
  readonly graph: Digraph;
  /** For each node. */
  readonly predecessors: number[][] = [];
  /** For each task, the number of its job. The entry stands just before it. */
  readonly jobOf: number[] = [];
  readonly types: ProcessorType[];
  readonly linkTypes: LinkType[];
  /** For each resource, whether it does one thing at a time. */
  readonly isSerial: boolean[];
  /** The processor at which the functional units take and give data. */
  readonly port: number;
  readonly prices: EnergyPrices;

  constructor(
    readonly application: Application,
    readonly platform: Platform,
  ) {
    if (isLibrary(platform))
      throw new InputError(
        "this method works on a fixed stock; list its processors and units under 'processors'",
        platform.processorTypes[0]?.location,
      );
    const problem = (this.problem = new SchedulingProblem(application, platform));
    const repeated = problem.graphOf.find(({ instance }) => instance > 0);
    if (repeated)
      throw new InputError(
        `graph '${repeated.name}' runs several times in the hyperperiod, but this method needs one period for all`,
        repeated.location,
      );
    this.prices = new EnergyPrices({ application, platform });
    this.types = problem.typeOf.map((type) =>
      platform.processorTypes.find(({ name }) => name === type)!,
    );
    this.linkTypes = platform.links.map(({ type }) =>
      platform.linkTypes.find(({ name }) => name === type)!,
    );
    this.isSerial = [
      ...problem.isHardware.map((parallel) => !parallel),
      ...problem.links.map(({ isBus }) => isBus),
    ];
    this.port = problem.processors.indexOf(portOfUnits(platform)?.name ?? '');

    const { ofTask, ofEdge } = problem.conditions.guards();
    const exits = problem.tasks.map((_, task) => this.addTask(task, ofTask[task]));
    problem.edges.forEach((_, edge) => {
      const { from, to } = problem.endsOf(edge);
      const transfer = this.add(
        {
          role: 'transfer',
          owner: edge,
          name: '',
          choices: this.linksFor(edge),
          guard: ofEdge[edge],
        },
        [exits[from]],
      );
      this.predecessors[this.jobOf[to] - 1].push(transfer);
    });
    this.demandFreeNames();
    const targets = this.predecessors.flatMap((sources, node) => sources.map(() => node));
    this.graph = new Digraph(
      this.nodes.length,
      Int32Array.from(this.predecessors.flat()),
      Int32Array.from(targets),
    );
  }

  private add(node: Node, predecessors: number[]): number {
    this.predecessors.push(predecessors);
    return this.nodes.push(node) - 1;
  }

  /** A cluster in hardware adds tasks to its graph, which must not take the name of another. */
  private demandFreeNames(): void {
    const { tasks, graphOf } = this.problem;
    const taken = new Set(tasks.map((task, number) => qualifiedName(graphOf[number], task)));
    for (const { role, owner, name } of this.nodes) {
      if (role !== 'operation' && !(role === 'entry' && tasks[owner].operations)) continue;
      const full = qualifiedName(graphOf[owner], { name });
      if (taken.has(full))
        throw new InputError(
          `in hardware, task '${tasks[owner].name}' needs the name '${name}', which is taken; rename one`,
          tasks[owner].location,
        );
      taken.add(full);
    }
  }

  /** Gives its exit. */
  private addTask(owner: number, guard?: Guard): number {
    const task = this.problem.tasks[owner];
    const shared = { owner, guard, choices: [] };
    const choices = this.processorsFor(task, (processor) => this.problem.time(owner, processor));
    const operations = (task.processor === undefined ? (task.operations ?? []) : []).map(
      (operation) => {
        const costs = operationCosts(operation, this.platform);
        const timeOn = (processor: number) =>
          Object.hasOwn(costs, this.types[processor].name)
            ? costs[this.types[processor].name].time
            : Infinity;
        return {
          ...operation,
          choices: this.processorsFor({ name: operation.name, costs }, timeOn),
        };
      },
    );
    const lacking = operations.find((operation) => operation.choices.length === 0);
    if (lacking && choices.length === 0)
      throw new InputError(
        `no unit can do the '${lacking.kind}' of task '${task.name}'; add one, or give the task a 'time'`,
        task.location,
      );
    const hasHardware = operations.length > 0 && !lacking;

    const entry = this.add({ ...shared, role: 'entry', name: entryName(task) }, []);
    const ends = [
      this.add(
        {
          ...shared,
          role: 'job',
          name: task.name,
          choices: hasHardware ? [...choices, IN_HARDWARE] : choices,
        },
        [entry],
      ),
    ];
    this.jobOf.push(ends[0]);
    const numbers = new Map<string, number>();
    for (const { name, after = [], choices } of hasHardware ? operations : []) {
      const predecessors = [entry, ...after.map((each) => numbers.get(each)!)];
      ends.push(
        this.add(
          { ...shared, role: 'operation', name: operationName(task, name), choices },
          predecessors,
        ),
      );
      numbers.set(name, ends.at(-1)!);
    }
    return this.add({ ...shared, role: 'exit', name: task.name }, ends);
  }

  private processorsFor(task: Task, timeOn: (processor: number) => number): Choice[] {
    return this.types.flatMap((type, resource) => {
      const time = timeOn(resource);
      return time < Infinity
        ? { resource, time, energy: this.prices.ofTask(task, type.name, time) }
        : [];
    });
  }

  private linksFor(edge: number): Choice[] {
    const { edges, volumes, givenLinks, links, processors } = this.problem;
    return this.linkTypes.flatMap((type, link) => {
      if (volumes[edge] === 0 || (givenLinks[edge] >= 0 && givenLinks[edge] !== link)) return [];
      const time = transferTime(
        volumes[edge],
        type,
        links[link].members.reduce((count, member) => count + member, 0),
      );
      return {
        resource: processors.length + link,
        time,
        energy: this.prices.onLink(type, time, edges[edge]),
      };
    });
  }
}
