/** Runs one cycle of a machine symbolically, along all ways at once, from a point to the points that can follow. */
import { InputError } from '@cosyra/core';
import { constant, type Builder, type MachineStep, type Operand, type StepOf } from '@cosyra/ir';
import { ALWAYS, NEVER, type Flow, type Flows } from './flow';
import type { Outline, Point } from './outline';
import type { Variables } from './storage';

/** The combinations in which the branches of one fork can end a cycle. */
const MOST_COMBINATIONS = 4096;

export interface Exit {
  point: Point;
  flow: Flow;
}

/** What one thread has come to so far in this cycle. */
interface Thread {
  exits: Exit[];
  /** By the scope that they leave. */
  leaving: Map<string, Flow[]>;
}

const newThread = (): Thread => ({ exits: [], leaving: new Map() });

export class Cycle {
  /** The tags of constraints that it can reach. */
  readonly marks = new Set<string>();
  private readonly flows: Flows;

  constructor(
    private readonly outline: Outline,
    private readonly variables: Variables,
    private readonly builder: Builder,
  ) {
    this.flows = variables.flows;
  }

  run(point: Point): Exit[] {
    const thread = newThread();
    this.resume(
      point,
      { condition: ALWAYS, isOccupied: NEVER, isFresh: true, values: new Map() },
      thread,
    );
    return thread.exits;
  }

  /** Gives the ways that reach the end of the point's branch of a fork. */
  private resume({ step, branches }: Point, flow: Flow, thread: Thread): Flow[] {
    const after = branches
      ? this.fork(step as StepOf<'fork'>, flow, thread, branches)
      : this.perform(step, flow, thread);
    return this.continueAfter(step, after, thread);
  }

  private continueAfter(step: MachineStep, flow: Flow | undefined, thread: Thread): Flow[] {
    const parent = this.outline.parents.get(step);
    if (!parent) return flow ? this.returnFrom(step, flow, thread) : [];
    switch (parent.kind) {
      case 'fork':
        return flow ? [flow] : [];
      case 'sequence':
        return this.continueAfter(
          parent,
          this.sequence(parent.steps.slice(parent.steps.indexOf(step) + 1), flow, thread),
          thread,
        );
      case 'loop':
        return this.continueAfter(parent, this.pause(parent, flow, thread), thread);
      case 'scope':
        return this.continueAfter(parent, this.endScope(parent.name, flow, thread), thread);
      default:
        return this.continueAfter(parent, flow, thread);
    }
  }

  private returnFrom(body: MachineStep, flow: Flow, thread: Thread): Flow[] {
    const { calls, caller } = this.outline.routines.get(body)!;
    return calls.flatMap((call, at) => {
      const own = this.flows.narrowed(
        flow,
        caller ? this.builder.binary('eq', this.flows.valueIn(flow, caller.register), at) : ALWAYS,
      );
      const rest: Thread = { ...thread, leaving: new Map() };
      return own ? this.continueAfter(call, own, rest) : [];
    });
  }

  /** Gives the way on, if any reaches the step's end within this cycle. */
  private perform(step: MachineStep, flow: Flow, thread: Thread): Flow | undefined {
    const { builder, variables } = this;
    builder.location = step.location ?? builder.location;
    switch (step.kind) {
      case 'set':
        return {
          ...variables.assign(step.place, variables.evaluate(step.value, flow), flow),
          isFresh: false,
        };
      case 'occupy': {
        this.pause(step, this.flows.narrowed(flow, flow.isOccupied), thread);
        const free = this.flows.narrowed(flow, builder.not(flow.isOccupied));
        return free && { ...free, isOccupied: ALWAYS, isFresh: false };
      }
      case 'mark':
        this.marks.add(step.tag);
        return step.toggles ? this.toggle(step.toggles, flow) : flow;
      case 'sequence':
        return this.sequence(step.steps, flow, thread);
      case 'fork':
        return this.fork(step, flow, thread);
      case 'choose':
        return this.choose(step, flow, thread);
      case 'loop':
        return this.pause(
          step,
          flow.isFresh ? this.perform(step.body, flow, thread) : flow,
          thread,
        );
      case 'scope': {
        // Ways that leave an outer scope of the same name are not this one's.
        const outer = thread.leaving.get(step.name) ?? [];
        thread.leaving.delete(step.name);
        const after = this.endScope(step.name, this.perform(step.body, flow, thread), thread);
        thread.leaving.set(step.name, outer);
        return after;
      }
      case 'leave':
        thread.leaving.set(step.name, [...(thread.leaving.get(step.name) ?? []), flow]);
        return undefined;
      case 'call':
        return this.perform(step.body, this.noteCaller(step, flow), thread);
    }
  }

  /** Unlike an assignment, it leaves the cycle fresh. */
  private toggle(name: string, flow: Flow): Flow {
    const value = this.builder.not(this.flows.valueIn(flow, name));
    return { ...flow, values: new Map(flow.values).set(name, value) };
  }

  private noteCaller(call: StepOf<'call'>, flow: Flow): Flow {
    const { calls, caller } = this.outline.routines.get(call.body)!;
    return caller
      ? {
          ...flow,
          values: new Map(flow.values).set(
            caller.register,
            constant(caller.width, calls.indexOf(call)),
          ),
        }
      : flow;
  }

  private sequence(steps: MachineStep[], flow: Flow | undefined, thread: Thread): Flow | undefined {
    return steps.reduce((rest, step) => rest && this.perform(step, rest, thread), flow);
  }

  private pause(step: MachineStep, flow: Flow | undefined, thread: Thread): undefined {
    if (flow) thread.exits.push({ point: this.outline.pointAt(step), flow });
    return undefined;
  }

  private endScope(name: string, flow: Flow | undefined, { leaving }: Thread): Flow | undefined {
    const ways = [...(leaving.get(name) ?? []), ...(flow ? [flow] : [])];
    leaving.delete(name);
    return this.flows.merge(ways);
  }

  private choose(
    { selector, values, steps }: StepOf<'choose'>,
    flow: Flow,
    thread: Thread,
  ): Flow | undefined {
    const { builder, flows } = this;
    const chosen = this.variables.evaluate(selector, flow);
    const matches = (value: string): Operand =>
      selector.width === 1 && value === '1' ? chosen : builder.binary('eq', chosen, BigInt(value));
    const listed = values.map((list) => flows.any(list.map(matches)));
    const arms = [...listed, builder.not(flows.any(listed))].map((test, at) => {
      const start = flows.narrowed({ ...flow, isFresh: false }, test);
      return { test, start, end: start && this.perform(steps[at], start, thread) };
    });
    const isWhole = arms.every(({ start, end }) => start?.condition === end?.condition);
    const through = arms.filter(({ end }) => end);
    return flows.merge(
      through.map(({ end }) => end!),
      through.map(({ test }) => test),
      isWhole ? flow.condition : undefined,
    );
  }

  /** Each branch works on what the ones before have left, whether or not they have ended. */
  private fork(
    step: StepOf<'fork'>,
    flow: Flow,
    thread: Thread,
    points?: Point['branches'],
  ): Flow | undefined {
    const { flows } = this;
    let { values } = flow;
    let combinations = [
      {
        branches: [] as (Point | undefined)[],
        condition: flow.condition,
        isOccupied: NEVER as Operand,
      },
    ];
    step.steps.forEach((branch, at) => {
      const endings =
        points && !points[at]
          ? [{ flow: { ...flow, values } }]
          : this.endingsOf(branch, { ...flow, values }, points?.[at]);
      values = flows.merge(endings.map((ending) => ending.flow))?.values ?? values;
      combinations = combinations.flatMap(({ branches, condition, isOccupied }) =>
        endings.map((ending) => ({
          branches: [...branches, ending.point],
          condition:
            endings.length === 1 ? condition : flows.both(condition, ending.flow.condition),
          isOccupied: flows.any([isOccupied, ending.flow.isOccupied]),
        })),
      );
      if (combinations.length > MOST_COMBINATIONS)
        throw new InputError(
          'the branches of this compound can wait in too many combinations; make processes of them',
          step.location,
        );
    });
    let after: Flow | undefined;
    for (const { branches, condition, isOccupied } of combinations) {
      const way = { condition, isOccupied, isFresh: false, values };
      if (branches.some(Boolean)) thread.exits.push({ point: { step, branches }, flow: way });
      else after = way;
    }
    return after;
  }

  /** One for each point at which the branch can wait, and one without a point if it can end. */
  private endingsOf(
    branch: MachineStep,
    flow: Flow,
    point?: Point,
  ): { point?: Point; flow: Flow }[] {
    const own = newThread();
    const ended = point
      ? this.resume(point, flow, own)
      : [this.perform(branch, flow, own) ?? []].flat();
    const byPoint = new Map<string, { point?: Point; flows: Flow[] }>(
      ended.length > 0 ? [['', { flows: ended }]] : [],
    );
    for (const exit of own.exits) {
      const key = this.outline.keyOf(exit.point);
      byPoint.set(key, {
        point: exit.point,
        flows: [...(byPoint.get(key)?.flows ?? []), exit.flow],
      });
    }
    return [...byPoint.values()].map((ending) => ({
      point: ending.point,
      flow: this.flows.merge(ending.flows)!,
    }));
  }
}
