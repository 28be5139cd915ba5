/**
 * Has any pass schedule each option from scratch. The pass sees a plain problem: every task and edge
 * is given its resource and its time, and each cluster that is still open has a processor to itself.
 */
import { CheckError, InputError, type InnerPass } from '@cosyra/core';
import { judgeSchedules } from '@cosyra/ir';
import type { Design, Implementation, Platform, ScheduleEvaluation, TaskGraph } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { nameParts, type Names } from './names';
import type { Plan } from './plan';
import type { InnerScheduler } from './scheduler';

const OPEN_LINK = '(open)';

export class PassScheduler implements InnerScheduler {
  /** Of the plan as committed; unknown before the first change. */
  lateness = Infinity;

  constructor(
    private readonly plan: Plan,
    private readonly guesses: number[],
    private readonly pass: InnerPass,
  ) {}

  async begin(): Promise<this> {
    await this.follow();
    this.plan.commit();
    return this;
  }

  async follow(): Promise<number> {
    const before = this.lateness;
    const misses = (await this.schedule(nameParts(this.plan)))?.evaluation.misses;
    if (!misses) return Infinity;
    this.plan.journal.set<PassScheduler, 'lateness'>(
      this,
      'lateness',
      sum(misses.map(({ run, deadline }) => Math.abs(run.end - deadline))),
    );
    return Math.max(0, this.lateness - before);
  }

  settle(): void {}

  async finish(names: Names): Promise<Implementation> {
    const result = await this.schedule(names);
    if (!result)
      throw new CheckError(
        `the pass "${this.pass.declaration.name}" found no schedule for the architecture`,
      );
    const { tasks, transfers } = result.implementation;
    return { tasks, ...(transfers && { transfers }) };
  }

  private async schedule(
    names: Names,
  ): Promise<{ implementation: Implementation; evaluation: ScheduleEvaluation } | undefined> {
    const { application } = this.plan.workload;
    const trial: Design = {
      name: 'trial',
      properties: [],
      annotations: {},
      application: { hyperperiod: application.hyperperiod, graphs: this.givenGraphs(names) },
      platform: this.plainPlatform(names),
    };
    try {
      await this.pass.run(trial);
    } catch (error) {
      if (error instanceof CheckError) return undefined;
      throw error;
    }
    const author = `the pass "${this.pass.declaration.name}"`;
    if (!trial.implementations?.length)
      throw new InputError(`${author} is no scheduler, since it provides no "implementations"`);
    const { problems, evaluations } = judgeSchedules(trial);
    if (problems.length > 0)
      throw new CheckError(
        `${author} made an invalid design: ${problems[0].message}`,
        problems[0].location,
      );
    return { implementation: trial.implementations[0], evaluation: evaluations[0] };
  }

  private givenGraphs(names: Names): TaskGraph[] {
    const { plan } = this;
    const { application, problem } = plan.workload;
    let [task, edge] = [-1, -1];
    return application.graphs.map(({ downtime: _, ...graph }) => ({
      ...graph,
      tasks: graph.tasks.map(
        ({ name, release, deadline, softDeadline, outcomes, join, location }) => {
          const [part, cluster] = [plan.partOf[++task], plan.clustering.clusterOf[task]!];
          const time = problem.time(task, part?.type ?? cluster.types[0]);
          return {
            name,
            release,
            deadline,
            softDeadline,
            outcomes,
            join,
            location,
            time,
            processor: part ? names.get(part) : openName(cluster.tasks),
          };
        },
      ),
      edges: graph.edges.map(({ from, to, when, location }) => {
        const wire = plan.wireOf[++edge];
        // A transfer on a link must be listed even if it takes no time.
        const volume = (plan.delayOf(edge) ?? this.guesses[edge]) || (wire ? Number.MIN_VALUE : 0);
        return {
          from,
          to,
          when,
          location,
          volume,
          link: wire ? (wire.name ?? names.get(wire)) : OPEN_LINK,
        };
      }),
    }));
  }

  private plainPlatform(names: Names): Platform {
    const { parts, wires, partOf, workload, clustering } = this.plan;
    const kindOf = (type: number) => workload.types[type].kind ?? 'programmable';
    const open = clustering.clusters.filter(({ tasks }) => !partOf[tasks[0]]);
    const { links, linkTypes } = workload.library;
    return {
      processorTypes: [{ name: 'programmable' }, { name: 'hardware', kind: 'hardware' }],
      linkTypes: [
        { name: 'bus', kind: 'bus' },
        { name: 'ideal', kind: 'ideal' },
      ],
      processors: [
        ...parts.map((part) => ({ name: names.get(part)!, type: kindOf(part.type) })),
        ...open.map(({ tasks, types }) => ({ name: openName(tasks), type: kindOf(types[0]) })),
      ],
      links: [
        { name: OPEN_LINK, type: 'ideal' },
        ...links.map(({ name, type }) => ({
          name,
          type: linkTypes.find((each) => each.name === type)!.kind,
        })),
        ...wires.map((wire) => ({
          name: names.get(wire)!,
          type: wire.type.kind,
          connects: wire.members.map((part) => names.get(part)!),
        })),
      ],
    };
  }
}

function openName([first]: number[]): string {
  return `(open ${first})`;
}
