/** The interface of software that runs at its own pace: queues, registers, timers and the control FIFO. */
import { literal, type Expression, type Signal } from '@cosyra/ir';
import type { Queue, Wait } from '../flow/model';
import type { Plan } from '../flow/plan';
import type { AddressMap, Register, Role } from './address-map';
import { all, any, equals, HIGH, joined, LOW, not, plus, select } from './netlist';
import { parseQueues } from './queue-language';
import { CONTROL, hardwareWaitsOf, idWidthOf, levelName } from './queue-map';
import { buildQueues } from './queues';
import { Shell, type Core, type Interface } from './shell';

export function buildQueued(plan: Plan, map: AddressMap, core?: Core): Interface {
  return new QueuedInterface(plan, map, core).build();
}

interface Description {
  text: string;
  /** The number of the rule that makes each wait's thread ready. */
  rules: Map<Wait, number>;
}

/** A push by the processor comes first, since it cannot be held back. */
function describe(plan: Plan): Description {
  const { links, settings, scheme, levels, strands } = plan;
  const lines = links.queues.flatMap(({ name, width, end }) => [
    `queue [${width}] ${name} [${settings.depth}];  // ${end.kind === 'send' ? 'from' : 'to'} the software`,
    `when (${name}.enqueue_rq & !${name}.full) do ${name} enqueue ${name}.in;`,
    `when (${name}.dequeue_rq & !${name}.empty) do ${name} dequeue;\n`,
  ]);
  const rules = new Map<Wait, number>();
  for (let level = 0; scheme.controlFifo === 'hardware' && level < plan.levelCount; level++) {
    const [name, isOwn] = [
      levelName(level),
      (it: { process: string }) => levels.get(it.process) === level,
    ];
    lines.push(
      `queue [${idWidthOf(plan)}] ${name} [${Math.max(1, strands.filter(isOwn).length)}];  // the threads that are ready`,
      `when (${name}.dequeue_rq & !${name}.empty) do ${name} dequeue;`,
      `when (${name}.enqueue_rq & !${name}.full) do ${name} enqueue ${name}.in;`,
    );
    for (const wait of hardwareWaitsOf(plan).filter(isOwn)) {
      const queue = links.queues.find((each) => each.wait === wait);
      const isOver = queue
        ? `!${wait.name}.${queue.end.kind === 'send' ? 'full' : 'empty'}`
        : `${wait.name}_over`;
      lines.push(
        `when (${wait.name}_awaited & ${isOver} & !${name}.full) do ${name} enqueue ${wait.name}_thread;`,
      );
      rules.set(wait, lines.filter((line) => line.startsWith('when')).length);
    }
  }
  return { text: `${lines.join('\n').trimEnd()}\n`, rules };
}

class QueuedInterface {
  private readonly shell: Shell;
  private readonly description: Description;
  private readonly queues?: ReturnType<Shell['add']>;
  /** For each queue and timer: whether a wait for it is over, and whether software is using it. */
  private readonly states = new Map<string, { isOver: Expression; isUsed: Expression }>();
  private readonly lines = new Map<string, string>();

  constructor(
    private readonly plan: Plan,
    private readonly map: AddressMap,
    core?: Core,
  ) {
    this.shell = new Shell(plan.wiring, map, core);
    this.description = describe(plan);
    const name = `${plan.wiring.system.name}_queues`;
    const system = parseQueues(this.description.text, name);
    if (system.queues.length > 0) this.queues = this.shell.add('queues', buildQueues(name, system));
  }

  build(): Interface {
    const { shell, plan, map, lines } = this;
    const { netlist } = shell;
    const { wiring, links } = plan;
    shell.addVariables();
    for (const queue of links.queues) this.standIn(queue);
    for (const queue of links.queues) this.connect(queue);
    for (const { name, wait } of links.timers) this.addTimer(name, wait === undefined);
    for (const port of map.all('in'))
      shell.readable(port, shell.valueOf(port.subject), { changes: true });
    for (const flag of map.all('ready'))
      shell.readable(flag, this.states.get(flag.subject)!.isOver);
    const interrupt =
      plan.scheme.controlFifo === 'hardware' ? this.addControlFifo() : this.addRequests();
    for (const { name, mark } of wiring.system.outputs) {
      if (mark === undefined || !wiring.isSoftware(wiring.driversOf(name)[0]))
        netlist.output(name, shell.valueOf(name));
    }
    if (links.alarm)
      netlist.output(netlist.fresh('overrun_seen'), shell.variables.get(links.alarm)!);
    const step = shell.coreStep && netlist.output(netlist.fresh('step'), shell.coreStep).name;
    const description = this.queues && this.description.text;
    return { hardware: shell.finish(interrupt), port: shell.port, step, lines, description };
  }

  private register(role: Role, subject: string): Register {
    return this.map.find(role, subject)!;
  }

  private output(name: string): Signal {
    return this.queues!.outputs.get(name)!;
  }

  /** The queue takes the place of the process at its end of the channel. */
  private standIn({ name, end: { kind, own, data } }: Queue): void {
    this.shell.variables.set(
      own,
      not(this.output(`${name}.${kind === 'send' ? 'empty' : 'full'}`)),
    );
    if (kind === 'send') this.shell.variables.set(data, this.output(`${name}.head`));
  }

  private connect({ name, end: { kind, other, data } }: Queue): void {
    const { shell } = this;
    const isOver = not(this.output(`${name}.${kind === 'send' ? 'full' : 'empty'}`));
    const feed = (put: Expression, value: Expression, take: Expression): void => {
      const inputs = {
        [`${name}.enqueue_rq`]: put,
        [`${name}.in`]: value,
        [`${name}.dequeue_rq`]: take,
      };
      Object.assign(this.queues!.inputs, inputs);
      this.states.set(name, { isOver, isUsed: kind === 'send' ? put : take });
    };
    const register = this.register('data', name);
    if (kind === 'send') {
      const { isWritten, value } = shell.writable(register, isOver);
      return feed(isWritten, value, shell.valueOf(other));
    }
    const isRead = shell.readable(register, this.output(`${name}.head`), { isAllowed: isOver });
    feed(shell.valueOf(other), shell.valueOf(data), isRead);
  }

  private addTimer(name: string, interrupts: boolean): void {
    const { netlist } = this.shell;
    const register = this.register('count', name);
    const { isWritten, value } = this.shell.writable(register);
    const count = netlist.register(`${name}_count`, register.width);
    const isOver = netlist.wire(`${name}_over`, equals(count, 0));
    netlist.update(count, not(isOver), plus(count, -1));
    netlist.update(count, isWritten, value);
    this.states.set(name, { isOver, isUsed: isWritten });
    if (interrupts) this.addLine(name, isOver);
  }

  private addLine(subject: string, value: Expression): void {
    const { netlist } = this.shell;
    this.lines.set(subject, netlist.output(netlist.fresh(`${subject}_interrupt`), value).name);
  }

  /** What software writes there stays until `isServed`. */
  private addWaiter(name: string, isServed: Expression): Signal {
    const register = this.register('wait', name);
    const { isWritten, value } = this.shell.writable(register);
    const waiter = this.shell.netlist.register(`${name}_waiter`, register.width);
    this.shell.netlist.update(waiter, isServed, literal(register.width, 0));
    return this.shell.netlist.update(waiter, isWritten, value);
  }

  /** A control FIFO in software gets a line for each wait. Otherwise they share the one that wakes the processor. */
  private addRequests(): Expression {
    const hasLines = this.plan.scheme.controlFifo !== undefined;
    const requests = this.map.all('wait').map(({ subject }) => {
      const { isOver, isUsed } = this.states.get(subject)!;
      const request = all(this.addWaiter(subject, hasLines ? LOW : isUsed), isOver);
      if (hasLines) this.addLine(subject, request);
      return request;
    });
    return hasLines ? LOW : any(...requests);
  }

  /** Gives the bit that says whether a thread is ready. */
  private addControlFifo(): Expression {
    const { shell, plan } = this;
    const { inputs } = this.queues!;
    const levels = Array.from({ length: plan.levelCount }, (_, level) => levelName(level));
    const filled = levels.map((name) => not(this.output(`${name}.empty`)));
    const next = levels.reduceRight<Expression>(
      (rest, name, at) => select(filled[at], joined([HIGH, this.output(`${name}.head`)]), rest),
      literal(idWidthOf(plan) + 1, 0),
    );
    const isPopped = shell.readable(this.register('pop', CONTROL), next);
    levels.forEach((name, at) => {
      const { isWritten, value } = shell.writable(
        this.register('push', name),
        not(this.output(`${name}.full`)),
      );
      inputs[`${name}.enqueue_rq`] = isWritten;
      inputs[`${name}.in`] = value;
      inputs[`${name}.dequeue_rq`] = all(isPopped, ...filled.slice(0, at).map(not));
    });
    for (const [{ name, kind }, rule] of this.description.rules) {
      const waiter = this.addWaiter(name, this.output(`rule${rule}`));
      inputs[`${name}_awaited`] = not(equals(waiter, 0));
      inputs[`${name}_thread`] = waiter;
      if (kind === 'timer') inputs[`${name}_over`] = this.states.get(name)!.isOver;
    }
    return any(...filled);
  }
}
