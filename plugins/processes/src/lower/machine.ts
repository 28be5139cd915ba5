/** Makes a function of a machine: one block for each point at which a cycle can begin. */
import { InputError } from '@cosyra/core';
import { Builder, constant, indexWidth, jump, NameSupply, newBlock, ValueTable } from '@cosyra/ir';
import type { Block, Func, ProcessMachine, Terminator } from '@cosyra/ir';
import { Cycle, type Exit } from './cycle';
import type { Flows } from './flow';
import { Outline, type Point } from './outline';
import { Variables, type Layout } from './storage';

const MOST_STATES = 20_000;

export function lowerMachine(machine: ProcessMachine, name: string, layout: Layout): Func {
  return new MachineLowering(machine, name, layout).run();
}

class MachineLowering {
  private readonly func: Func;
  private readonly builder: Builder;
  private readonly outline: Outline;
  private readonly states = new Map<string, { point: Point; block: Block }>();
  private readonly labels = new NameSupply();
  private readonly marks = new Map<string, Set<string>>();

  constructor(
    private readonly machine: ProcessMachine,
    name: string,
    private readonly layout: Layout,
  ) {
    const { location } = machine;
    this.func = {
      name,
      parameters: [],
      resultWidth: 0,
      inline: 'never',
      blocks: [newBlock('entry', jump('entry'))],
      ...(location && { location }),
    };
    this.builder = new Builder(new ValueTable(this.func));
    this.outline = new Outline(machine.body, layout);
  }

  run(): Func {
    this.func.blocks[0].terminator = jump(this.labelOf(this.outline.pointAt(this.machine.body)));
    // The map grows while it is walked.
    for (const { point, block } of this.states.values()) this.fill(block, point);
    for (const { bound, from, to = from } of this.machine.constraints)
      if (bound === 'most') this.makeStrict(from, to);
    return this.func;
  }

  private labelOf(point: Point): string {
    const key = this.outline.keyOf(point);
    if (!this.states.has(key)) {
      if (this.states.size === MOST_STATES)
        throw new InputError(
          `this process has over ${MOST_STATES} states; count long waits in a loop, and make processes of parallel loops`,
          this.machine.location,
        );
      const line = (point.branches?.find(Boolean) ?? point).step.location?.line;
      const block = newBlock(this.labels.fresh(line ? `line${line}` : 'cycle'), jump('entry'));
      block.tick = 'elastic';
      this.func.blocks.push(block);
      this.states.set(key, { point, block });
    }
    return this.states.get(key)!.block.label;
  }

  private fill(block: Block, point: Point): void {
    const { builder } = this;
    builder.operations = block.operations;
    builder.location = point.step.location ?? this.machine.location;
    const { location } = builder;
    const variables = new Variables(this.layout, builder);
    const cycle = new Cycle(this.outline, variables, builder);
    const exits = cycle.run(point);
    this.marks.set(block.label, cycle.marks);
    if (cycle.marks.size > 0) block.marks = [...cycle.marks];
    block.terminator = { ...this.leave(exits, variables.flows), ...(location && { location }) };
    for (const name of new Set(exits.flatMap(({ flow }) => [...flow.values.keys()]))) {
      const changing = exits.map(({ flow }) => flow).filter(({ values }) => values.has(name));
      const tests = changing.map(({ condition }) => condition);
      const value = variables.flows.choose(
        tests,
        changing.map(({ values }) => values.get(name)!),
        name,
      );
      const guard = changing.length < exits.length && { guard: variables.flows.any(tests) };
      builder.emit({
        opcode: 'store',
        width: 0,
        memory: name,
        operands: [constant(1, 0), value],
        ...guard,
      });
    }
  }

  private leave(exits: Exit[], flows: Flows): Terminator {
    const labels = exits.map(({ point }) => this.labelOf(point));
    const targets = [...new Set(labels)];
    if (targets.length === 1) return jump(targets[0]);
    const conditions = exits.map(({ flow }) => flow.condition);
    if (targets.length === 2)
      return {
        kind: 'branch',
        operand: flows.any(conditions.filter((_, at) => labels[at] === targets[0])),
        targets,
      };
    const operand = flows.choose(
      conditions,
      labels.map((label) => constant(indexWidth(targets.length), targets.indexOf(label))),
    );
    return { kind: 'switch', operand, targets, cases: targets.slice(1).map((_, at) => `${at}`) };
  }

  /** The cycles between two tags may not be stretched. */
  private makeStrict(from: string, to: string): void {
    const blocks = new Map(this.func.blocks.map((block) => [block.label, block]));
    const starts = [...this.marks].filter(([, marks]) => marks.has(from)).map(([label]) => label);
    const between = new Set(starts);
    for (const label of between) {
      const block = blocks.get(label)!;
      block.tick = 'strict';
      if (from === to || !this.marks.get(label)!.has(to))
        for (const next of block.terminator.targets) between.add(next);
    }
  }
}
