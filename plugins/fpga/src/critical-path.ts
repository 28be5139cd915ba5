/** Leads a routed path back to the registers, wires and RAMs of the hardware, and so to the source. */
import { expressionsOfStatement, moduleNamed, visitExpression } from '@cosyra/ir';
import type { Expression, Hardware, Location, Module, Statement } from '@cosyra/ir';
import { DesignNames } from '@cosyra/verilog';
import type { Hop } from './nextpnr';

export interface Element {
  kind: 'input' | 'register' | 'wire' | 'RAM';
  name: string;
  location?: Location;
}

export interface Stop extends Element {
  /** Nanoseconds after the clock edge. */
  arrival: number;
}

/** What synthesis has left no name of is missing, and so is the inside of an instance. */
export function traceCriticalPath(hardware: Hardware, hops: Hop[]): Stop[] {
  const top = moduleNamed(hardware, hardware.top);
  const elements = elementsOf(top, new DesignNames(hardware));
  const stops: Stop[] = [];
  hops.forEach(({ identifiers, arrival }, at) => {
    const isEnd = at === 0 || at === hops.length - 1;
    const element = identifiers
      .flatMap((identifier) => elements.get(identifier) ?? [])
      .find(({ kind }) => (kind !== 'wire') === isEnd);
    if (element && (isEnd || element.name !== stops.at(-1)?.name))
      stops.push({ ...element, arrival });
  });
  const [before, last] = stops.slice(-2);
  if (last?.kind === 'register') {
    const location = new Cones(top).locateAssignment(top.clocked, last.name, before.name);
    if (location) last.location = location;
  }
  return stops;
}

/** By Verilog identifier. */
function elementsOf(top: Module, designNames: DesignNames): Map<string, Element> {
  const names = designNames.within(top);
  const elements = new Map<string, Element>([[names.reset, { kind: 'input', name: names.reset }]]);
  const add = (
    kind: Element['kind'],
    { name, location }: Omit<Element, 'kind'>,
    alias = name,
  ): void => {
    elements.set(names.of(alias), { kind, name, location });
  };
  for (const port of top.ports) if (port.direction === 'input') add('input', port);
  for (const register of top.registers) add('register', register);
  for (const wire of top.wires) add('wire', wire);
  for (const ram of top.memories) {
    add('RAM', ram);
    for (const { readData } of ram.ports) add('RAM', ram, readData);
  }
  return elements;
}

/** What each expression depends on within a cycle. */
class Cones {
  /** A wire depends on its value, and read data stands for its RAM. */
  private readonly wires: Map<string, Expression>;
  private readonly rams: Map<string | undefined, string>;

  constructor({ wires, memories }: Module) {
    this.wires = new Map(wires.map(({ name, value }) => [name, value]));
    this.rams = new Map(
      memories.flatMap(({ name, ports }) => ports.map(({ readData }) => [readData, name])),
    );
  }

  /** A register has many assignments: this finds one that `source` reaches, by its value or a condition. */
  locateAssignment(
    body: Statement[],
    register: string,
    source: string,
    guards: Expression[] = [],
    around?: Location,
  ): Location | undefined {
    for (const statement of body) {
      const inputs = [...guards, ...expressionsOfStatement(statement)];
      const here = statement.location ?? around;
      if (
        statement.kind === 'assign' &&
        statement.register === register &&
        here &&
        this.reach(inputs, source)
      )
        return here;
      for (const branch of branchesOf(statement)) {
        const found = this.locateAssignment(
          branch.body,
          register,
          source,
          inputs,
          branch.location ?? here,
        );
        if (found) return found;
      }
    }
    return undefined;
  }

  private reach(roots: Expression[], source: string): boolean {
    const cone = new Set(roots);
    let isReached = false;
    for (const root of cone) {
      visitExpression(root, (expression) => {
        if (expression.kind !== 'signal') return;
        isReached ||= (this.rams.get(expression.name) ?? expression.name) === source;
        if (this.wires.has(expression.name)) cone.add(this.wires.get(expression.name)!);
      });
    }
    return isReached;
  }
}

function branchesOf(statement: Statement): { body: Statement[]; location?: Location }[] {
  if (statement.kind === 'if') return [{ body: statement.body }, { body: statement.otherwise }];
  return statement.kind === 'case' ? [...statement.arms, { body: statement.otherwise }] : [];
}
