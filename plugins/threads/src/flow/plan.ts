/** The threads of a design whose software runs at its own pace. */
import { InputError } from '@cosyra/core';
import { adviseName } from '@cosyra/ir';
import type { ProcessMachine, ThreadScheme, ThreadSettings, TimingConstraint } from '@cosyra/ir';
import type { Pacing } from '../analysis/pacing';
import type { Wiring } from '../analysis/wiring';
import { layOut, LONGEST_PAUSE } from './blocks';
import { makeCycloStatic, type CycloStaticLoop } from './cyclo-static';
import { findLocals } from './effects';
import { Links } from './links';
import { codesIn, type Code, type Operation, type Strand, type Thread, type Wait } from './model';
import { gatherThreads } from './threads';

/** Operations that run in a row: of a thread, or of an arm in one. */
export interface Row {
  name: string;
  operations: Operation[];
  constraints: TimingConstraint[];
}

export class Plan {
  readonly links: Links;
  readonly threads: Thread[] = [];
  /** What runs at reset. */
  readonly starts: Code[] = [];
  readonly loops: CycloStaticLoop[] = [];
  readonly strands: Strand[];
  /** Each arm comes before the row that holds it. */
  readonly rows: Row[] = [];
  readonly locals: Set<string>;
  readonly scheme: ThreadScheme;
  /** The priority of each process, from 0 for the most urgent. */
  readonly levels: Map<string, number>;

  /** A pause keeps a least time within a row. A timer keeps any other, and may split further rows. */
  static of(wiring: Wiring, pacing: Pacing, settings: ThreadSettings, registers: number): Plan {
    for (const timed: TimingConstraint[] = []; ;) {
      const plan = new Plan(wiring, pacing, settings, registers, timed);
      const more = wiring.software
        .flatMap(({ constraints }) => constraints)
        .filter((constraint) => !timed.includes(constraint) && plan.needsTimer(constraint));
      if (more.length === 0) return plan;
      timed.push(...more);
    }
  }

  private constructor(
    readonly wiring: Wiring,
    pacing: Pacing,
    readonly settings: ThreadSettings,
    registers: number,
    timed: TimingConstraint[],
  ) {
    this.links = new Links(wiring, pacing, settings);
    for (const machine of wiring.software) this.add(machine, timed);
    this.strands = [...new Set(this.threads.map(({ strand }) => strand))];
    const codes = this.threads.map(({ code }) => code);
    this.locals = findLocals(codes, this.links.variables);
    this.scheme = this.chooseScheme(registers);
    this.levels = this.rank();
  }

  /** Those at which some thread opens. */
  waits(): Wait[] {
    return [...new Set(this.threads.flatMap(({ opening }) => opening ?? []))];
  }

  /** What the scheduler knows a thread by, from 1. Coroutines know their own resume points. */
  idOf(thread: Thread): number {
    const byStrand = this.scheme.style === 'coroutines';
    return 1 + (byStrand ? this.strands.indexOf(thread.strand) : this.threads.indexOf(thread));
  }

  get lastId(): number {
    return (this.scheme.style === 'coroutines' ? this.strands : this.threads).length;
  }

  get levelCount(): number {
    return 1 + Math.max(0, ...this.levels.values());
  }

  /** Whether one thread goes on to another without the scheduler, if that need not wait. Every loop has a step that does not. */
  handsOver(from: Thread | undefined, to: Thread): boolean {
    const { scheduler, style } = this.scheme;
    if (scheduler === 'static') return true;
    if (style !== 'coroutines' || from?.strand !== to.strand) return false;
    return this.threads.indexOf(from) < this.threads.indexOf(to);
  }

  private add(machine: ProcessMachine, timed: TimingConstraint[]): void {
    const { links } = this;
    for (const constraint of machine.constraints.filter((it) => timed.includes(it)))
      links.holdBack(constraint, machine.name);
    const cyclic = this.settings.cyclostatic ? makeCycloStatic(machine, links) : undefined;
    if (cyclic) this.loops.push(cyclic.loop);
    const blocks = layOut(machine, cyclic?.body ?? machine.body, links);
    const { start, threads } = gatherThreads(blocks, links);
    this.starts.push(start);
    this.threads.push(...threads);
    const spans = machine.constraints.filter((it) => it.to !== undefined && !timed.includes(it));
    for (const { name, code } of threads) {
      const lists = codesIn(code).flatMap(({ operations }) => listsIn(operations));
      lists.forEach((operations, at) => {
        const constraints = spans.filter((span) => pairsIn(operations, span).length > 0);
        this.rows.push({
          name: lists.length > 1 ? `${name}.${at + 1}` : name,
          operations,
          constraints,
        });
      });
    }
  }

  private needsTimer(constraint: TimingConstraint): boolean {
    const { bound, from, to, cycles } = constraint;
    if (bound === 'most' || cycles === 0 || this.links.driven.has(from)) return false;
    if (to === undefined) return true;
    const rows = this.rows.filter(({ operations }) => placesOf(to, operations).length > 0);
    const isSplit = rows.some((row) => !row.constraints.includes(constraint));
    const isTight = rows.some((row) => row.constraints.some((other) => other.bound === 'most'));
    return isSplit || (cycles > LONGEST_PAUSE && !isTight);
  }

  private chooseScheme(registers: number): ThreadScheme {
    const { style, controlFifo, priorities } = this.settings;
    const needsNone = this.strands.length <= 1 && !style && !controlFifo;
    const fallback = needsNone ? 'static' : priorities.length > 0 ? 'priority' : 'fifo';
    const scheduler = this.strands.length === 0 ? 'static' : (this.settings.scheduler ?? fallback);
    if (scheduler === 'static' && this.strands.length > 1)
      throw new InputError(
        `a static schedule serves one flow of control, but the software has ${this.strands.map(({ name }) => name).join(', ')}; choose another scheduler`,
      );
    const hasFifo = scheduler === 'fifo' || scheduler === 'priority';
    return {
      ...{ coupling: 'queues', style: style ?? 'coroutines', scheduler, registers },
      ...(hasFifo && { controlFifo: controlFifo ?? 'hardware' }),
    };
  }

  /** The named processes come first, and then the others by their tightest constraint. */
  private rank(): Map<string, number> {
    const { priorities } = this.settings;
    const known = this.wiring.system.machines.map(({ name }) => name);
    const stranger = priorities.find((name) => !known.includes(name));
    if (stranger !== undefined)
      throw new InputError(
        `there is no process '${stranger}' to give a priority; ${adviseName(stranger, known)}`,
      );
    const urgencyOf = ({ name, constraints }: ProcessMachine): number => {
      if (this.scheme.scheduler !== 'priority') return 0;
      if (priorities.includes(name)) return priorities.indexOf(name) - priorities.length;
      return Math.min(...constraints.filter((it) => it.bound === 'most').map((it) => it.cycles));
    };
    const machines = this.wiring.software.filter(({ name }) =>
      this.strands.some(({ process }) => process === name),
    );
    const urgencies = [...new Set(machines.map(urgencyOf))].sort((one, other) => one - other);
    return new Map(
      machines.map((machine) => [machine.name, urgencies.indexOf(urgencyOf(machine))]),
    );
  }
}

function listsIn(operations: Operation[]): Operation[][] {
  const arms = operations.flatMap((each) => (each.kind === 'branch' ? each.arms : []));
  return [...arms.flatMap(listsIn), ...(operations.length > 0 ? [operations] : [])];
}

function placesOf(tag: string, operations: Operation[]): number[] {
  return operations.flatMap(({ tags }, at) => (tags.includes(tag) ? at : []));
}

/** The places of the two ends of a constraint, for each time that a row has both. */
export function pairsIn(operations: Operation[], { from, to }: TimingConstraint): number[][] {
  const [starts, ends] = [from, to!].map((tag) => placesOf(tag, operations));
  // A tag at the end of a row may be the start of the process's next pass.
  const isPaired = starts.length === ends.length && starts.every((start, at) => start <= ends[at]);
  return isPaired ? starts.map((start, at) => [start, ends[at]]) : [];
}
