/** Lays the steps of a process out as blocks, with a new one wherever it waits, loops or forks. */
import { InputError } from '@cosyra/core';
import { namesReadBy, signal, stepsIn, stepsWithin } from '@cosyra/ir';
import type { Location, MachineStep, ProcessMachine, StepOf, Term } from '@cosyra/ir';
import { rolesIn } from '../analysis/serializability';
import type { Links } from './links';
import type { Choice, Effect, Operation, Strand, Timer, Wait } from './model';

export interface Block {
  strand: Strand;
  opening?: Wait;
  /** It is a thread of its own, although only one block leads to it. */
  isArm?: boolean;
  operations: Operation[];
  exit:
    | { kind: 'go' }
    | { kind: 'join'; counter: string; count: number }
    | ({ kind: 'choose' } & Choice);
  targets: Block[];
  location?: Location;
}

/** A longer wait, in the hardware's cycles, is left to a timer, so that other threads can run. */
export const LONGEST_PAUSE = 64;

const MOST_OPERATIONS = 100_000;

/** The first block runs at reset. */
export function layOut(machine: ProcessMachine, body: MachineStep, links: Links): Block[] {
  return new BlockBuilder(machine, body, links).blocks;
}

class BlockBuilder {
  readonly blocks: Block[] = [];
  private block!: Block;
  /** Those of the block, or of an arm within it. */
  private operations: Operation[] = [];
  private readonly read: Set<string>;
  private readonly plain = new Map<MachineStep, boolean>();
  /** For each scope that is open, the block after it, once something leaves. */
  private readonly scopes = new Map<string, { after?: Block }>();
  private readonly delays = new Map<Strand, Timer>();
  private tags: string[] = [];
  private lanes: Operation['lanes'] = new Map();
  private cycle = 0;
  private size = 0;
  /** The cycles of an `idle` that has been dealt with. */
  private idling = 0;
  /** What the send that is under way offers. */
  private offer?: Term;
  private location?: Location;

  constructor(
    private readonly machine: ProcessMachine,
    body: MachineStep,
    private readonly links: Links,
  ) {
    this.read = new Set(stepsIn(body).flatMap(namesReadBy));
    this.begin(this.newBlock({ name: links.fresh(machine.name), process: machine.name }));
    this.walk(body);
  }

  private newBlock(strand = this.block.strand): Block {
    return { strand, operations: [], exit: { kind: 'go' }, targets: [], location: this.location };
  }

  private begin(block: Block): void {
    this.blocks.push((this.block = block));
    this.operations = block.operations;
    this.cycle++;
  }

  private end(targets: Block[], exit: Block['exit'] = { kind: 'go' }): void {
    this.flushTags();
    Object.assign(this.block, { exit, targets });
  }

  private continueIn(block: Block): void {
    this.end([block]);
    this.begin(block);
  }

  private await(opening: Wait): void {
    this.continueIn({ ...this.newBlock(), opening });
  }

  private add(effect: Effect): void {
    const { tags, cycle, lanes, location } = this;
    this.operations.push({ ...effect, tags, cycle, lanes, location });
    this.tags = [];
    if (effect.kind !== 'assign') this.cycle++;
  }

  private flushTags(): void {
    if (this.tags.length > 0) this.add({ kind: 'nothing' });
  }

  private walk(step: MachineStep): void {
    this.location = step.location ?? this.location;
    if (step.kind !== 'occupy' && ++this.size > MOST_OPERATIONS)
      throw new InputError(
        `with its calls expanded, this process has over ${MOST_OPERATIONS} operations`,
        this.machine.location,
      );
    switch (step.kind) {
      case 'set':
        return this.assign(step);
      case 'occupy':
        return this.occupy(step);
      case 'mark':
        return this.mark(step.tag);
      case 'sequence':
        return step.steps.forEach((part) => this.walk(part));
      case 'fork':
        return this.fork(step.steps);
      case 'choose':
        return this.isPlain(step) ? this.branch(step) : this.choose(step);
      case 'loop': {
        const head = this.newBlock();
        this.continueIn(head);
        this.walk(step.body);
        return this.jump(head);
      }
      case 'scope':
        return this.scope(step);
      case 'leave':
        return this.jump((this.scopes.get(step.name)!.after ??= this.newBlock()));
      case 'call':
        return this.walk(step.body);
    }
  }

  /** What follows cannot be reached. */
  private jump(target: Block): void {
    this.end([target]);
    this.begin(this.newBlock());
  }

  private assign(step: StepOf<'set'>): void {
    const { wiring, alarm } = this.links;
    const { place, value, action } = step;
    if (wiring.ends.has(place.name)) return;
    if (action?.kind === 'send') return void (this.offer = value);
    const isDriven = [...this.links.driven.values()].some(({ port }) => port === place.name);
    const isShown = wiring.shown.has(place.name) || place.name === alarm;
    const isPure = namesReadBy(step).every((name) => this.links.variables.has(name));
    if (isShown || this.read.has(place.name) || !isPure)
      this.add({ kind: 'assign', place, value, shows: isShown && !isDriven });
  }

  /** Cycles take no time in software, but for a stated `idle`. */
  private occupy({ action }: StepOf<'occupy'>): void {
    this.cycle++;
    if (this.idling > 0) return void this.idling--;
    const cycles = idleCyclesOf(action);
    if (cycles === 0) return;
    this.idling = cycles - 1;
    const { clock, processorClock = clock } = this.links.settings;
    if (cycles <= LONGEST_PAUSE)
      return this.add({ kind: 'pause', cycles: Math.ceil((cycles * clock) / processorClock) });
    const { strand } = this.block;
    const timer =
      this.delays.get(strand) ?? this.links.addTimer(`${strand.name}_idle`, strand.process, 0);
    this.delays.set(strand, timer);
    timer.cycles = Math.max(timer.cycles, cycles);
    this.add({ kind: 'start', timer, cycles });
    this.await(timer.wait!);
  }

  private mark(tag: string): void {
    const driven = this.links.driven.get(tag);
    if (driven) {
      const { buffer: link, port, direction } = driven;
      this.await((link.filled ?? link.room)!);
      if (direction === 'in') this.add({ kind: 'take', link, into: port });
      return;
    }
    for (const { wait } of this.links.timers.filter(({ to }) => to === tag)) this.await(wait!);
    this.tags.push(tag);
  }

  private scope(step: StepOf<'scope'>): void {
    if (step.transfer) return this.transfer(step.transfer.own);
    const [outer, own] = [this.scopes.get(step.name)!, {} as { after?: Block }];
    this.scopes.set(step.name, own);
    const [first, ...rest] = step.body.kind === 'sequence' ? step.body.steps : [step.body];
    if (first) this.walk(first);
    // The tag of an assignment goes with it. Any other stands before all that it names.
    if (first?.kind === 'mark' && step.action?.kind !== 'assign') this.flushTags();
    for (const part of rest) this.walk(part);
    this.flushTags();
    this.scopes.set(step.name, outer);
    if (step.action?.kind === 'assign') this.handOver([first, ...rest]);
    if (own.after) this.continueIn(Object.assign(own.after, { location: this.location }));
  }

  /** Gives the value of a port to the interrupt's routine that writes it. */
  private handOver(steps: (MachineStep | undefined)[]): void {
    const driven = this.links.driven.get(steps.find((it) => it?.kind === 'mark')?.tag ?? '');
    if (driven?.direction !== 'out') return;
    this.add({ kind: 'put', link: driven.buffer, value: signal(driven.port, driven.buffer.width) });
  }

  private transfer(own: string): void {
    const end = this.links.wiring.ends.get(own)!;
    const { link, wait } = this.links.linkOf(end);
    this.await(wait);
    if (end.kind === 'send') this.add({ kind: 'put', link, value: this.offer! });
    else this.add({ kind: 'take', link, into: end.data });
  }

  private branch({ selector, values, steps }: StepOf<'choose'>): void {
    this.flushTags();
    const { operations, location } = this;
    const arms = steps.map((step) => {
      const arm = (this.operations = []);
      this.walk(step);
      this.flushTags();
      return arm;
    });
    Object.assign(this, { operations, location, cycle: this.cycle + 1 });
    if (arms.some(({ length }) => length > 0)) this.add({ kind: 'branch', selector, values, arms });
  }

  private choose({ selector, values, steps }: StepOf<'choose'>): void {
    const [arms, after] = [steps.map(() => this.newBlock()), this.newBlock()];
    this.end(arms, { kind: 'choose', selector, values });
    steps.forEach((step, at) => {
      const location = stepsIn(step).find((each) => each.location)?.location ?? this.location;
      this.begin(Object.assign(arms[at], { isArm: this.links.settings.arms, location }));
      this.walk(step);
      // The arms of a loop's test are no threads.
      if (stepsIn(step).every(({ kind }) => kind === 'sequence' || kind === 'leave'))
        arms[at].isArm = false;
      this.end([after]);
    });
    this.begin(after);
  }

  /** The branches that may wait become strands, if there are several. The others run in a row. */
  private fork(branches: MachineStep[]): void {
    this.flushTags();
    const [outer, number] = [this.lanes, this.cycle++];
    const walk = (branch: MachineStep): void => {
      this.lanes = new Map(outer).set(number, branches.indexOf(branch));
      this.walk(branch);
      this.flushTags();
      this.lanes = outer;
    };
    const plain = branches.filter((branch) => this.isPlain(branch));
    const waiting = branches.filter((branch) => !plain.includes(branch));
    // What nothing outside can see may follow the wait, and so spares a thread.
    const isSilent = (branch: MachineStep): boolean =>
      [...rolesIn(branch).defined].every((name) => !this.links.wiring.shown.has(name)) &&
      stepsIn(branch).every(({ kind }) => kind !== 'mark');
    const isLate = waiting.length === 1 && plain.every(isSilent);
    if (!isLate) plain.forEach(walk);
    if (waiting.length > 1) this.spawn(waiting, walk);
    else waiting.forEach(walk);
    if (isLate) plain.forEach(walk);
    this.cycle++;
  }

  private spawn(branches: MachineStep[], walk: (branch: MachineStep) => void): void {
    const { strand } = this.block;
    const fresh = (): Strand => ({ ...strand, name: this.links.fresh(`${strand.name}_branch`) });
    const heads = branches.map((_, at) => this.newBlock(at === 0 ? strand : fresh()));
    const [after, counter] = [
      this.newBlock(),
      this.links.addVariable(`${strand.name}_arrivals`, 32),
    ];
    this.end(heads);
    branches.forEach((branch, at) => {
      this.begin(heads[at]);
      walk(branch);
      this.end([after], { kind: 'join', counter, count: branches.length });
    });
    this.begin(after);
  }

  /** Whether it can be part of one block. */
  private isPlain(step: MachineStep): boolean {
    if (!this.plain.has(step))
      this.plain.set(step, !this.splits(step) && stepsWithin(step).every((it) => this.isPlain(it)));
    return this.plain.get(step)!;
  }

  private splits(step: MachineStep): boolean {
    const { driven, timers, settings } = this.links;
    if (step.kind === 'mark')
      return driven.has(step.tag) || timers.some(({ to }) => to === step.tag);
    if (step.kind === 'occupy') return idleCyclesOf(step.action) > LONGEST_PAUSE;
    return (
      step.kind === 'loop' || step.kind === 'leave' || (step.kind === 'choose' && settings.arms)
    );
  }
}

/** A single cycle only separates two others. */
function idleCyclesOf(action: MachineStep['action']): number {
  return action?.kind === 'idle' && !action.isPadding && action.cycles > 1 ? action.cycles : 0;
}
