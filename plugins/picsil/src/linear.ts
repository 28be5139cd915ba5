/**
 * LinearP, the thesis's flat text: no entities, links, connectors, groups or elements, numbered
 * states, and every definition before its use. Its syntax is lost, so this one is ours.
 */
import { NameSupply } from '@cosyra/ir';
import { addressOf, isPrimitive, unitsIn } from '@cosyra/picsil';
import type {
  CheckedDesign,
  Condition,
  Move,
  Net,
  PicsilDocument,
  Pin,
  Type,
  Unit,
} from '@cosyra/picsil';
import { byPriority, plainName } from './lines';

const SYMBOLS = { and: ' & ', or: ' | ', xor: ' ^ ' };

export function printLinear(document: PicsilDocument, design: CheckedDesign): string {
  return new LinearPrinter(document, design).print();
}

function braced(head: string, lines: string[]): string {
  return `${head} {\n${lines.join('\n').replace(/^(?=.)/gm, '  ')}\n}`;
}

function printType({ width, base, isSigned, members }: Type): string {
  if (!members) return `${isSigned ? 'signed ' : ''}boolean{${base}:${base + width - 1}}`;
  const fields = [...members].map(
    ([name, { type, count }]) => `${printType(type)} ${name}${count ? `[${count}]` : ''};`,
  );
  return `struct { ${fields.join(' ')} }`;
}

function printCondition(condition: Condition, isInner = false): string {
  if (condition.operator === 'flow') return condition.pin.name;
  const parts = condition.operands.map((operand) => printCondition(operand, true));
  if (condition.operator === 'not') return `!${parts[0]}`;
  const text = parts.join(SYMBOLS[condition.operator]);
  return isInner ? `(${text})` : text;
}

function printMove({ event, actions, to }: Move): string {
  const effects = actions.map(({ pin, level }) => `${level ? '' : '!'}${pin.name}`).join(' & ');
  return `${event ? `when ${printCondition(event)} ` : ''}${effects && `do ${effects} `}goto ${to};`;
}

function describe({ kind, type }: Net): string {
  return kind.endsWith('event') ? kind.replace('-', ' ') : `${kind} ${printType(type)}`;
}

function declare({ name, direction, net }: Pin): string {
  return `${direction === 'both' ? 'inout' : direction} ${describe(net)} ${name};`;
}

class LinearPrinter {
  private readonly supply = new NameSupply([], '_');
  private readonly names = new Map<Unit | Net, string>();

  constructor(
    private readonly document: PicsilDocument,
    private readonly design: CheckedDesign,
  ) {}

  print(): string {
    const { root } = this.design;
    this.nameOf(root);
    const servers = unitsIn(root).filter(
      ({ node }) => node.kind === 'store' || node.kind === 'router',
    );
    const parts = [
      this.document.appendix?.text,
      ...servers.map((unit) => this.server(unit)),
      ...this.diagram(root),
    ];
    return `${parts.filter(Boolean).join('\n\n')}\n`;
  }

  private nameOf(item: Unit | Net): string {
    // A store's net goes by the store's name.
    const own =
      ('words' in item && item.pins.find(({ unit }) => unit.node.kind === 'store')?.unit) || item;
    if (!this.names.has(own)) this.names.set(own, this.supply.fresh(plainName(own.name)));
    return this.names.get(own)!;
  }

  private server(unit: Unit): string {
    const { id, node, pins } = unit;
    const clients = pins.flatMap(({ net, direction }) =>
      node.kind === 'store' || direction === 'in'
        ? net.pins.filter((pin) => isPrimitive(pin.unit))
        : [],
    );
    const policy = 'isRoundRobin' in node ? 'round_robin' : 'priority';
    const arbiter = `${policy} ${byPriority(unit, clients)
      .map((pin) => this.nameOf(pin.unit))
      .join(', ')};`;
    const head = `${node.kind} ${this.nameOf(unit)}`;
    if (node.kind === 'router') return braced(head, [...pins.map(declare), arbiter]);
    const { type, words, contents } = this.design.stores.get(id)!;
    return braced(head, [
      `${printType(type)} [${words}]${contents ? ` = { ${contents.join(', ')} }` : ''};`,
      arbiter,
    ]);
  }

  /** Its children, its controller, its primitive processes, and then itself. */
  private diagram(unit: Unit): string[] {
    const of = (kind: string): Unit[] => unit.children.filter(({ node }) => node.kind === kind);
    const members = ['store', 'router', 'controller', 'process'].flatMap(of);
    const outer = unit.parent
      ? unit.pins
      : of('entity').flatMap(({ pins }) => pins.map(seenFromInside));
    const inner = new Set(members.flatMap(({ pins }) => pins.map(({ net }) => net)));
    for (const { net } of outer) inner.delete(net);
    const lines = [
      ...outer.map((pin) => declare({ ...pin, name: this.nameOf(pin.net) })),
      ...[...inner]
        .filter(({ kind }) => kind !== 'store')
        .map((net) => `flow ${describe(net)} ${this.nameOf(net)};`),
      ...members.map(
        (member) =>
          `${this.nameOf(member)}(${member.pins.map(({ net }) => this.nameOf(net)).join(', ')});`,
      ),
    ];
    return [
      ...of('process').flatMap((child) => (isPrimitive(child) ? [] : this.diagram(child))),
      ...of('controller').map((controller) => this.controller(controller)),
      ...of('process')
        .filter(isPrimitive)
        .map((process) => this.process(process)),
      braced(`diagram ${this.heading(unit)}`, lines),
    ];
  }

  private heading(unit: Unit): string {
    return `${addressOf(this.document, unit.id)} : ${this.nameOf(unit)}${'aborts' in unit.node ? ' abort' : ''}`;
  }

  private process(unit: Unit): string {
    const { node, pins, indices } = unit;
    const numbers = [...indices].map(([name, value]) => `int ${name} = ${value};`);
    return braced(`process ${this.heading(unit)}`, [
      ...pins.map(declare),
      ...numbers,
      'body' in node ? node.body! : '',
    ]);
  }

  private controller(unit: Unit): string {
    const { reset, states } = this.design.machines.get(unit)!;
    const processes = unit.parent!.children.filter(({ node }) => node.kind === 'process');
    const printed = states.map(({ name, table, exits }, number) =>
      braced(`state ${number} : ${name}`, [
        ...processes.map(
          (each) => `${table.get(each.node.name)!.activation} ${this.nameOf(each)};`,
        ),
        ...exits.map(printMove),
      ]),
    );
    return braced(`controller ${this.nameOf(unit)}`, [
      ...unit.pins.map(declare),
      `reset ${printMove(reset)}`,
      ...printed,
    ]);
  }
}

function seenFromInside(pin: Pin): Pin {
  return { ...pin, direction: ({ in: 'out', out: 'in', both: 'both' } as const)[pin.direction] };
}
