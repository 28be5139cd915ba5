/** Legal and unique Verilog identifiers, as close to the design's own names as they can be. */
import { visitModuleExpressions, type Hardware, type Literal, type Module } from '@cosyra/ir';
import { KEYWORDS } from './keywords';

/** Tools must take 1,024 characters; Verilator shortens names of over 127 to hashes. */
const LONGEST = 100;

function isPlain(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) && !KEYWORDS.has(name) && name.length <= LONGEST;
}

export class Namespace {
  private readonly taken = new Set<string>();
  private readonly lastSuffix = new Map<string, number>();
  private readonly given = new Map<string, string>();

  /** An identifier that nothing has yet. */
  fresh(wish: string): string {
    let stem = wish.replace(/\W+/g, '_').slice(0, LONGEST - 10);
    if (!/^[A-Za-z_]/.test(stem)) stem = `_${stem}`;
    let name = KEYWORDS.has(stem) ? `${stem}_` : stem;
    let suffix = this.lastSuffix.get(stem) ?? 1;
    while (this.taken.has(name)) name = `${stem}_${++suffix}`;
    this.lastSuffix.set(stem, suffix);
    this.taken.add(name);
    return name;
  }

  /** Gives an identifier to each name. Those that are legal as they stand choose first. */
  add(names: readonly string[]): void {
    for (const name of names) if (isPlain(name)) this.keep(name, name);
    for (const name of names) if (!this.given.has(name)) this.given.set(name, this.fresh(name));
  }

  /** Like `add`, for names that others connect to. A keyword among them is escaped, not changed. */
  addPublic(names: readonly string[]): void {
    for (const name of names) {
      if (/^[A-Za-z_][\w$]*$/.test(name)) this.keep(name, KEYWORDS.has(name) ? `\\${name} ` : name);
    }
    this.add(names);
  }

  reserve(name: string): void {
    this.taken.add(name);
  }

  of(name: string): string {
    const identifier = this.given.get(name);
    if (identifier === undefined) throw new Error(`nothing is named '${name}'`);
    return identifier;
  }

  private keep(name: string, identifier: string): void {
    if (this.taken.has(name) || this.given.has(name)) return;
    this.taken.add(name);
    this.given.set(name, identifier);
  }
}

/** The identifiers within one module. */
export class ModuleNames extends Namespace {
  readonly clock: string;
  readonly reset: string;
  /** The named literals, by the design's name for them. */
  readonly constants = new Map<string, { identifier: string; literal: Literal }>();
  private readonly helpers = new Map<string, string>();

  constructor(module: Module) {
    super();
    this.addPublic(module.ports.map((port) => port.name));
    this.clock = this.fresh('clk');
    this.reset = this.fresh('rst');
    this.reserve(module.name);
    this.add([
      ...[...module.memories, ...module.registers, ...module.instances].map(({ name }) => name),
      ...module.memories.flatMap(({ ports }) => ports.flatMap((port) => port.readData ?? [])),
      ...module.instances.flatMap(({ outputs }) => Object.values(outputs)),
      ...module.wires.map(({ name }) => name),
    ]);
    visitModuleExpressions(module, (literal) => {
      if (literal.kind !== 'literal' || !literal.name || this.constants.has(literal.name)) return;
      this.constants.set(literal.name, { identifier: this.fresh(literal.name), literal });
    });
    // The test bench refers to this one, so it must not depend on what the printer names later.
    this.helper('print_checksum');
  }

  /** The identifier of something that the printer adds once, such as a task. */
  helper(wish: string): string {
    const identifier = this.helpers.get(wish) ?? this.fresh(wish);
    this.helpers.set(wish, identifier);
    return identifier;
  }
}

/** The identifiers of a design. The same hardware always gets the same ones. */
export class DesignNames extends Namespace {
  readonly testBench: string;
  private readonly modules = new Map<Module, ModuleNames>();

  constructor(hardware: Hardware) {
    super();
    this.addPublic([hardware.top]);
    this.testBench = this.fresh(`${hardware.top}_tb`);
    this.addPublic(hardware.modules.map((module) => module.name));
  }

  within(module: Module): ModuleNames {
    const names = this.modules.get(module) ?? new ModuleNames(module);
    this.modules.set(module, names);
    return names;
  }
}

/** The design's file name without `.v`: the top module's name, as far as a file can have it. */
export function fileStem({ top }: Hardware): string {
  return top.replace(/[^\w$]/g, '_');
}
