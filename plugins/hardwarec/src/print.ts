/** Writes processes as HardwareC, whichever language they came from. */
import { actionsIn, behaviourNamed, behavioursUnder, NameSupply, placeOf } from '@cosyra/ir';
import type {
  Action,
  ActionOf,
  Behaviour,
  Partitioning,
  Processes,
  ProcessVariable,
  Term,
  Terminal,
  TimingConstraint,
} from '@cosyra/ir';
import { connectingActions } from './connections';
import { TermPrinter } from './print-terms';
import { KEYWORDS } from './syntax';

const BRACKETS = { serial: '[]', 'data-parallel': '{}', parallel: '<>' };
const BUILT_IN = [
  'read',
  'send',
  'receive',
  'msgwaiting',
  'idle',
  'wait',
  'zext',
  'sext',
  'signed',
];

/** Each model stands after those that it calls, and the top last, where the reader looks for it. */
export function printHardwareC(processes: Processes): string {
  const top = behaviourNamed(processes, processes.top);
  const others = processes.behaviours.filter((each) => each !== top);
  const order = behavioursUnder(processes, [...others, top]);
  const modelOf = legalNames(
    processes.behaviours.map(({ name }) => name),
    BUILT_IN,
  );
  return order
    .map(
      (behaviour) => `${new BehaviourPrinter(behaviour, processes, modelOf).lines().join('\n')}\n`,
    )
    .join('\n');
}

/** A comment with the side of each task, under the name that `hardware` and `software` take. */
export function printSides(partition?: Partitioning): string {
  const { nodes = [], decision } = partition ?? {};
  if (!decision) return '';
  const lines = nodes.map(
    ({ name }) =>
      ` * ${Object.hasOwn(decision.hardware, name) ? 'hardware' : 'software'}: ${name}\n`,
  );
  return `/*\n${lines.join('')} */\n\n`;
}

function legalNames(names: string[], taken: string[] = []): (name: string) => string {
  const supply = new NameSupply([...KEYWORDS, ...taken], '_');
  const isLegal = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);
  const legal = new Map(
    [...names.filter(isLegal), ...names.filter((name) => !isLegal(name))].map((name) => [
      name,
      supply.fresh(name.replace(/\W/g, '_').replace(/^\d/, '_$&')),
    ]),
  );
  return (name) => legal.get(name)!;
}

const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

class BehaviourPrinter {
  private readonly nameOf: (name: string) => string;
  private readonly tagOf: (tag: string) => string;
  private readonly terms: TermPrinter;
  /** Assignments that would be read as connections. */
  private readonly drives: Action[];

  constructor(
    private readonly behaviour: Behaviour,
    private readonly processes: Processes,
    private readonly modelOf: (name: string) => string,
  ) {
    const declared = [...behaviour.terminals, ...behaviour.variables];
    this.nameOf = legalNames(declared.map(({ name }) => name));
    this.tagOf = legalNames(
      actionsIn(behaviour.body).flatMap(({ tag }) => tag ?? []),
      declared.map(({ name }) => this.nameOf(name)),
    );
    this.terms = new TermPrinter(
      this.nameOf,
      new Map(declared.map((each) => [this.nameOf(each.name), each])),
    );
    this.drives = connectingActions(behaviour);
  }

  lines(): string[] {
    const {
      kind,
      name,
      terminals,
      variables,
      body,
      connections = [],
      constraints = [],
    } = this.behaviour;
    const opening = [
      ...variables.map((variable) => this.variable(variable)),
      ...constraints.map((constraint) => this.constraint(constraint)),
      ...connections.map(
        ({ target, value }) =>
          `${kind === 'block' ? '' : 'connect '}${this.terms.own(target)} = ${this.terms.fitted(value)};`,
      ),
    ];
    return [
      `${kind} ${this.modelOf(name)}(${terminals.map((terminal) => this.nameOf(terminal.name)).join(', ')})`,
      ...indent(
        terminals.map(
          (terminal) =>
            `${terminal.direction} ${terminal.kind === 'value' ? 'boolean' : terminal.kind} ${this.sized(terminal)};`,
        ),
      ),
      ...this.bracketed('', body, opening.length > 0 ? [...opening, ''] : []).map((line) =>
        line.trimEnd(),
      ),
    ];
  }

  private sized({ name, width, depth }: Terminal | ProcessVariable): string {
    return (
      this.nameOf(name) +
      (depth === undefined ? (width > 1 ? `[${width}]` : '') : `[${depth}][${width}]`)
    );
  }

  private variable(variable: ProcessVariable): string {
    const { storage, depth, initial = [] } = variable;
    const first =
      initial.length === 0
        ? ''
        : depth === undefined
          ? ` = ${initial[0]}`
          : ` = { ${initial.join(', ')} }`;
    return `${storage ?? (first && depth === undefined ? 'static' : 'boolean')} ${this.sized(variable)}${first};`;
  }

  private constraint({ bound, from, to, cycles }: TimingConstraint): string {
    const subject =
      to === undefined
        ? `${bound === 'least' ? 'max' : 'min'}rate of ${this.tagOf(from)}`
        : `${bound === 'least' ? 'min' : 'max'}time from ${this.tagOf(from)} to ${this.tagOf(to)}`;
    return `constraint ${subject} = ${cycles} cycles;`;
  }

  private bracketed(head: string, action: Action, opening: string[] = []): string[] {
    const { order, actions } =
      action.kind === 'compound' && action.tag === undefined
        ? action
        : { order: 'serial' as const, actions: [action] };
    const [open, close] = BRACKETS[order];
    const inner = [
      ...opening,
      ...actions.flatMap((part, at) => this.part(part, order, actions[at - 1])),
    ];
    return inner.length === 0
      ? [`${head}${open} ${close}`]
      : [head + open, ...indent(inner), close];
  }

  /** Avoids the forms that the reader takes in Olympus's sense. */
  private part(action: Action, order: ActionOf<'compound'>['order'], previous?: Action): string[] {
    const lines = this.action(action);
    const isTimed = (each?: Action): boolean => each?.kind === 'assign' && each.isTimed === true;
    if (order === 'serial' && isTimed(action) && isTimed(previous) && lines[0].includes('= read('))
      return [`[ ${lines[0]} ]`];
    return order === 'parallel' && lines[0] === '{' ? ['[', ...indent(lines), ']'] : lines;
  }

  private action(action: Action): string[] {
    const [first, ...rest] = this.untagged(action);
    return [action.tag === undefined ? first : `${this.tagOf(action.tag)}: ${first}`, ...rest];
  }

  private untagged(action: Action): string[] {
    const { terms } = this;
    switch (action.kind) {
      case 'assign':
        return [this.assignment(action)];
      case 'idle':
        return [`idle(${action.cycles});`];
      case 'free':
        return [`free ${terms.own(action.target)};`];
      case 'send':
        return [`send(${this.nameOf(action.channel)}, ${terms.fitted(action.value)});`];
      case 'receive':
        return [`receive(${this.nameOf(action.channel)}, ${terms.own(action.target)});`];
      case 'compound':
        return this.bracketed('', { ...action, tag: undefined });
      case 'if':
        return this.if(action);
      case 'switch':
        return this.switch(action);
      case 'loop': {
        const test = `while (${terms.truth(action.condition)})`;
        const lines = this.bracketed(action.test === 'before' ? `${test} ` : 'do ', action.body);
        return action.test === 'before' ? lines : lines.with(-1, `${lines.at(-1)} ${test};`);
      }
      case 'leave':
        return [`break ${this.tagOf(action.scope)};`];
      case 'call':
        return [`${this.modelOf(action.callee)}(${this.operands(action).join(', ')});`];
    }
  }

  private assignment(action: ActionOf<'assign'>): string {
    const { target, value, isTimed } = action;
    const isPort = (term: Term): boolean =>
      this.behaviour.terminals.some(({ name }) => name === placeOf(term)?.name);
    const left = this.terms.own(target);
    if (isTimed && !isPort(target) && isPort(value))
      return `${left} = read(${this.terms.own(value)});`;
    const keyword = isTimed
      ? isPort(target)
        ? 'write '
        : 'load '
      : this.drives.includes(action)
        ? 'drive '
        : '';
    return `${keyword}${left} = ${this.terms.fitted(value)};`;
  }

  private operands({ callee, operands }: ActionOf<'call'>): string[] {
    return behaviourNamed(this.processes, callee).terminals.map(
      ({ kind, direction, depth }, at) => {
        if (kind === 'channel' || depth !== undefined)
          return this.nameOf(placeOf(operands[at])!.name);
        return direction === 'in' ? this.terms.fitted(operands[at]) : this.terms.own(operands[at]);
      },
    );
  }

  private if({ condition, body, otherwise }: ActionOf<'if'>): string[] {
    const lines = this.bracketed(`if (${this.terms.truth(condition)}) `, body);
    if (!otherwise) return lines;
    const [first, ...rest] =
      otherwise.kind === 'if' && otherwise.tag === undefined
        ? this.if(otherwise)
        : this.bracketed('', otherwise);
    return [...lines.with(-1, `${lines.at(-1)} else ${first}`), ...rest];
  }

  private switch({ selector, arms, otherwise }: ActionOf<'switch'>): string[] {
    const arm = (labels: string[], body: Action): string[] => [
      labels.join(' '),
      ...indent([...this.action(body), 'break;']),
    ];
    const cases = arms.flatMap(({ values, body }) =>
      values.length > 0
        ? arm(
            values.map((value) => `case ${value}:`),
            body,
          )
        : [],
    );
    return [
      `switch (${this.terms.own(selector)}) [`,
      ...indent([...cases, ...(otherwise ? arm(['default:'], otherwise) : [])]),
      ']',
    ];
  }
}
