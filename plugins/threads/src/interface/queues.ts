/** The hardware of queues and their guarded commands. */
import { indexWidth, literal, multiplexer } from '@cosyra/ir';
import type { Expression, Module, Signal } from '@cosyra/ir';
import { all, any, equals, HIGH, Netlist, not, plus, select } from './netlist';
import type { Guard, QueueSystem, Rule } from './queue-language';

/** A deeper queue is kept in a RAM. */
const MOST_REGISTERS = 8;

/**
 * The module has an input for each free name of the rules, and the outputs `QUEUE.head`, `QUEUE.empty`,
 * `QUEUE.full` and `ruleN`, which is 1 when the Nth rule fires. No rule overfills or drains a queue.
 */
export function buildQueues(name: string, system: QueueSystem): Module {
  return new QueueBuilder(name, system).netlist.module;
}

class QueueBuilder {
  readonly netlist: Netlist;
  private readonly signals = new Map<string, Expression>();

  constructor(name: string, { queues, rules }: QueueSystem) {
    this.netlist = new Netlist(name, 'the queues between software and hardware');
    const states = queues.map((queue) => this.addState(queue));
    queues.forEach((queue, at) => {
      const [puts, takes] = (['enqueue', 'dequeue'] as const).map((action) =>
        this.fire(rules, queue.name, action),
      );
      const values = puts.map(({ rule: { value }, fires }) => ({
        fires,
        value:
          typeof value === 'string'
            ? this.signal(value, queue.width)
            : literal(queue.width, value!),
      }));
      const last = values.pop()?.value ?? literal(queue.width, 0);
      const data = values.reduceRight((rest, { fires, value }) => select(fires, value, rest), last);
      const [put, take] = [puts, takes].map((list) => any(...list.map(({ fires }) => fires)));
      this.addStorage(queue, states[at], { put, take, data });
    });
  }

  private addState({ name, depth }: QueueSystem['queues'][0]): { count: Signal; isStale?: Signal } {
    const { netlist } = this;
    const count = netlist.register(`${name}.count`, indexWidth(depth + 1));
    // A RAM shows a word only in the second cycle after it is written.
    const isStale = depth > MOST_REGISTERS ? netlist.register(`${name}.written`, 1) : undefined;
    const empty = any(equals(count, 0), ...(isStale ? [all(isStale, equals(count, 1))] : []));
    for (const [flag, value] of Object.entries({ empty, full: equals(count, depth) }))
      this.signals.set(`${name}.${flag}`, netlist.output(`${name}.${flag}`, value));
    return { count, isStale };
  }

  private fire(
    rules: Rule[],
    queue: string,
    action: Rule['action'],
  ): { rule: Rule; fires: Signal }[] {
    const barred = [this.signals.get(`${queue}.${action === 'enqueue' ? 'full' : 'empty'}`)!];
    return rules.flatMap((rule, at) => {
      if (rule.queue !== queue || rule.action !== action) return [];
      const fires = this.netlist.output(
        `rule${at + 1}`,
        all(this.guard(rule.guard), not(any(...barred))),
      );
      barred.push(fires);
      return { rule, fires };
    });
  }

  private addStorage(
    { name, width, depth }: QueueSystem['queues'][0],
    { count, isStale }: { count: Signal; isStale?: Signal },
    { put, take, data }: Record<'put' | 'take' | 'data', Expression>,
  ): void {
    const { netlist } = this;
    netlist.update(count, all(put, not(take)), plus(count, 1));
    netlist.update(count, all(take, not(put)), plus(count, -1));
    const word = netlist.wire(`${name}.word`, data);
    if (depth === 1) {
      const slot = netlist.update(netlist.register(`${name}.slot`, width), put, word);
      return void netlist.output(`${name}.head`, slot);
    }
    const bits = indexWidth(depth);
    const [first, free] = ['first', 'free'].map((role) =>
      netlist.register(`${name}.${role}`, bits),
    );
    const after = (place: Signal): Expression =>
      depth === 2 ** bits
        ? plus(place, 1)
        : select(equals(place, depth - 1), literal(bits, 0), plus(place, 1));
    netlist.update(first, take, after(first));
    netlist.update(free, put, after(free));
    if (isStale) {
      const head = netlist.declare(`${name}.read`, width);
      const ports = [
        { address: free, write: { enable: put, data: word } },
        { address: select(take, after(first), first), readData: head.name },
      ];
      netlist.module.memories.push({
        name: `${name}.slots`,
        width,
        addressWidth: bits,
        contents: [],
        ports,
      });
      netlist.update(isStale, HIGH, put);
      return void netlist.output(`${name}.head`, head);
    }
    const slots = Array.from({ length: depth }, (_, at) => ({
      when: literal(bits, at),
      value: netlist.update(
        netlist.register(`${name}.slot${at}`, width),
        all(put, equals(free, at)),
        word,
      ),
    }));
    netlist.output(`${name}.head`, multiplexer(first, slots));
  }

  private guard(guard: Guard): Expression {
    if (guard.kind === 'signal') return this.signal(guard.name, 1);
    if (guard.kind === 'and') return all(...guard.operands.map((operand) => this.guard(operand)));
    const now = this.guard(guard.operand);
    if (guard.kind === 'not') return not(now);
    const before = this.netlist.update(this.netlist.register('edge.before', 1), HIGH, now);
    return guard.kind === 'rises' ? all(now, not(before)) : all(not(now), before);
  }

  private signal(name: string, width: number): Expression {
    if (!this.signals.has(name)) this.signals.set(name, this.netlist.input(name, width));
    return this.signals.get(name)!;
  }
}
