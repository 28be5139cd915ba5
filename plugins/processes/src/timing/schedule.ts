/** Rewrites each compound that timing constraints bear on as a row of cycles that meets them. */
import { InputError } from '@cosyra/core';
import { compound, Footprints, mapChildActions } from '@cosyra/ir';
import type { Action, Behaviour, Location, Processes, TimingConstraint } from '@cosyra/ir';
import { SequencingGraph, untimed } from './graph';
import { isBarrier, OffsetFinder, type Offset } from './offsets';

type Warn = (message: string, location?: Location) => void;

/** Returns how many compounds it scheduled. */
export function scheduleRelatively(processes: Processes, warn: Warn): number {
  return processes.behaviours
    .filter(({ constraints }) => constraints?.length)
    .reduce(
      (count, behaviour) =>
        count + new BehaviourScheduler(behaviour, new Footprints(processes, behaviour), warn).run(),
      0,
    );
}

class BehaviourScheduler {
  private open: TimingConstraint[];
  private count = 0;

  constructor(
    private readonly behaviour: Behaviour,
    private readonly footprints: Footprints,
    private readonly warn: Warn,
  ) {
    this.open = behaviour.constraints!;
  }

  run(): number {
    const { behaviour } = this;
    behaviour.body = this.schedule(behaviour.body, behaviour.kind === 'process');
    const [unmet] = this.open;
    if (!unmet) return this.count;
    const advice =
      unmet.to === undefined
        ? 'a rate must be of a statement that runs once in every iteration of a loop or a process'
        : 'its two statements must be in one compound, not in different branches or loops; tag the branch or the loop itself';
    throw new InputError(`this timing constraint cannot be scheduled: ${advice}`, unmet.location);
  }

  private schedule(body: Action, isRepeated: boolean): Action {
    if (this.open.length === 0) return body;
    const graph = new SequencingGraph(body, this.footprints);
    const own = this.open.filter(
      ({ from, to }) =>
        graph.tags.has(from) && (to === undefined ? isRepeated : graph.tags.has(to)),
    );
    this.open = this.open.filter((constraint) => !own.includes(constraint));
    if (own.length === 0) return this.descend(body);
    const leaving = graph.vertices.find(({ action }) => this.footprints.of(action).leaves.size > 0);
    if (leaving)
      throw new InputError(
        'a break cannot leave a compound that has timing constraints',
        leaving.action.location,
      );
    // What is scheduled further in may take longer than it did.
    for (const vertex of graph.vertices) {
      vertex.action = this.descend(vertex.action);
      vertex.slots = this.footprints.of(vertex.action).slots;
    }
    this.count++;
    return realise(
      new OffsetFinder(
        graph,
        own.filter((constraint) => this.canBeAssured(constraint, graph)),
      ).find(),
    );
  }

  private descend(action: Action): Action {
    return mapChildActions(action, (child) =>
      action.kind === 'compound'
        ? this.descend(child)
        : this.schedule(child, action.kind === 'loop'),
    );
  }

  private canBeAssured(
    { bound, to, location }: TimingConstraint,
    { vertices }: SequencingGraph,
  ): boolean {
    const anchor = vertices.find(({ slots }) => slots === Infinity);
    if (bound === 'least' || to !== undefined || !anchor) return true;
    this.warn(
      `this rate depends on how long line ${anchor.action.location?.line} takes, so only simulation checks it`,
      location,
    );
    return false;
  }
}

/** An `idle` opens each cycle, and what belongs to the cycle follows it without taking time. */
function realise(offsets: Offset[]): Action {
  const actions: Action[] = [];
  let opened = -1;
  for (const { vertex, cycle } of offsets) {
    const { action, slots } = vertex;
    if (cycle > opened)
      actions.push({
        kind: 'idle',
        cycles: cycle - opened,
        isPadding: true,
        ...(action.location && { location: action.location }),
      });
    opened = Math.max(opened, cycle);
    if (!isBarrier(vertex)) {
      actions.push(untimed(action));
    } else if (slots === Infinity) {
      actions.push(action);
      opened--;
    } else {
      actions.push(
        compound('parallel', [action, { kind: 'idle', cycles: slots, isPadding: true }]),
      );
      opened += slots;
    }
  }
  return compound('serial', actions);
}
