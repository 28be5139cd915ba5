/** The queues, buffers, timers and variables that a design's threads work with. */
import { identifierOf } from '@cosyra/firmware';
import { indexWidth, NameSupply, stepsIn } from '@cosyra/ir';
import type { Memory, ProcessMachine, ThreadSettings, TimingConstraint } from '@cosyra/ir';
import type { Pacing } from '../analysis/pacing';
import { ratedSteps, type End, type Wiring } from '../analysis/wiring';
import type { Buffer, DrivenPort, Link, Queue, Timer, Wait } from './model';

/** The run-time names its own parts after these. */
const RESERVED = ['control', 'thread', 'strand', 'cycle'];

export class Links {
  readonly queues: Queue[] = [];
  readonly buffers: Buffer[] = [];
  readonly timers: Timer[] = [];
  /** By tag. */
  readonly driven = new Map<string, DrivenPort>();
  /** A received message has a variable with the name of its net. */
  readonly variables = new Map<string, Memory>();
  /** The variable behind the output that reports an overrun, once something can have one. */
  alarm?: string;
  private readonly ofEnds = new Map<End, Link>();
  private readonly names = new NameSupply(RESERVED, '_');
  private readonly variableNames: NameSupply;

  constructor(
    readonly wiring: Wiring,
    pacing: Pacing,
    readonly settings: ThreadSettings,
  ) {
    this.variableNames = new NameSupply([...wiring.nets.keys(), ...wiring.variables.keys()], '_');
    for (const { name, width, depth, initial = [] } of wiring.software.flatMap(
      (it) => it.variables,
    )) {
      const words = depth === undefined ? 1 : 2 ** indexWidth(depth);
      this.variables.set(name, { name, width, depth: words, contents: [...initial] });
    }
    for (const end of wiring.ends.values()) if (wiring.isSoftware(end.machine)) this.connect(end);
    if (settings.timers) for (const machine of wiring.software) this.drivePorts(machine, pacing);
  }

  /** An identifier that no other queue, timer, thread or port has. */
  fresh(wish: string): string {
    return this.names.fresh(identifierOf(wish));
  }

  addVariable(wish: string, width: number): string {
    const name = this.variableNames.fresh(wish);
    this.variables.set(name, { name, width, depth: 1, contents: [] });
    return name;
  }

  needAlarm(): string {
    return (this.alarm ??= this.addVariable('overrun', 1));
  }

  /** With what the end must wait for. */
  linkOf(end: End): { link: Link; wait: Wait } {
    const link = this.ofEnds.get(end)!;
    if (link.kind === 'queue') return { link, wait: link.wait };
    return { link, wait: (end.kind === 'send' ? link.room : link.filled)! };
  }

  addTimer(wish: string, process: string, cycles: number): Timer {
    const timer: Timer = { name: this.fresh(wish), cycles };
    timer.wait = {
      kind: 'timer',
      name: timer.name,
      process,
      reason: `the timer ${timer.name}`,
      timer,
    };
    this.timers.push(timer);
    return timer;
  }

  /** Has a timer keep a least time. */
  holdBack({ from, to = from, cycles }: TimingConstraint, process: string): void {
    Object.assign(this.addTimer(`${to}_timer`, process, cycles), { from, to });
  }

  private connect(end: End): void {
    const { kind, channel, data, width, machine } = end;
    if (kind === 'receive') this.variables.set(data, { name: data, width, depth: 1, contents: [] });
    const reason = kind === 'send' ? `room in ${channel}` : `a message on ${channel}`;
    const peer = this.wiring.peerOf(end);
    if (peer && this.wiring.isSoftware(peer.machine)) {
      const buffer = (this.ofEnds.get(peer) as Buffer) ?? this.addBuffer(channel, width);
      this.addSide(buffer, kind === 'send' ? 'room' : 'filled', machine.name, reason);
      return void this.ofEnds.set(end, buffer);
    }
    const name = this.fresh(`${machine.name}_${channel}`);
    const wait: Wait = { kind: 'queue', name, process: machine.name, reason };
    this.queues.push({ kind: 'queue', name, width, end, wait });
    this.ofEnds.set(end, this.queues.at(-1)!);
  }

  private addBuffer(wish: string, width: number): Buffer {
    this.buffers.push({ kind: 'buffer', name: this.fresh(wish), width });
    return this.buffers.at(-1)!;
  }

  private addSide(buffer: Buffer, kind: 'filled' | 'room', process: string, reason: string): void {
    buffer[kind] = { kind, name: this.fresh(`${buffer.name}_${kind}`), process, reason, buffer };
  }

  /** A port suits a timer if one statement alone uses it, and that has a rate and no other constraint. */
  private drivePorts(machine: ProcessMachine, { samples }: Pacing): void {
    const rated = ratedSteps(machine);
    const sets = stepsIn(machine.body).filter((step) => step.kind === 'set');
    for (const { bound, from: tag, to, cycles, location } of machine.constraints) {
      const spans = machine.constraints.some((it) => it.to && [it.from, it.to].includes(tag));
      if (bound === 'least' || to || spans) continue;
      const known = this.driven.get(tag)?.timer;
      if (known) known.cycles = Math.min(known.cycles, cycles);
      const inputs = [...samples].filter(([, tags]) => tags.includes(tag));
      const outputs = sets
        .filter((step) => rated.get(step) === tag && this.wiring.shown.has(step.place.name))
        .map(({ place }) => place.name);
      if (known || inputs.length + outputs.length !== 1) continue;
      const port = outputs[0] ?? inputs[0][0];
      const isShared =
        inputs[0]?.[1].length > 1 ||
        sets.some((step) => step.place.name === port && rated.get(step) !== tag);
      if (isShared) continue;
      const direction = outputs.length > 0 ? 'out' : 'in';
      const { width } = this.wiring.nets.get(port) ?? this.variables.get(port)!;
      const buffer = this.addBuffer(`${tag}_buffer`, width);
      if (direction === 'in') this.addSide(buffer, 'filled', machine.name, `a sample of ${port}`);
      else this.addSide(buffer, 'room', machine.name, `room for ${port}`);
      if (direction === 'in')
        this.variables.set(port, { name: port, width, depth: 1, contents: [] });
      const timer = { name: this.fresh(`${tag}_timer`), cycles };
      this.timers.push(timer);
      this.driven.set(tag, { tag, direction, port, buffer, timer, location });
      this.needAlarm();
    }
  }
}
