/**
 * Seeded random C programs for testing the compiler. Each is free of undefined and unspecified
 * behaviour, ends soon, prints checksums of all its data, and returns one from 0 to 127. None depends
 * on the size of `long` or of a pointer, so a 64-bit native run is a reference for ILP32 too.
 */
import { Dice } from './dice';
import { Expressions } from './expressions';
import { braced, declarator, initialiser, TYPES } from './scope';
import type { Callee, IntegerType, Pointer, Scope, Struct, Variable } from './scope';
import { Statements } from './statements';

export function generateProgram(seed: number): string {
  return `${[`/* Random program ${seed}. */`, ...new Generator(seed).program()].join('\n')}\n`;
}

class Generator {
  private readonly dice: Dice;
  /** Arrays draw on few types, so that a pointer has several to choose from. */
  private readonly elementTypes: IntegerType[];
  private readonly globals: Scope = { variables: [], pointers: [], structs: [], counters: [] };
  private readonly callees: Callee[] = [];
  private readonly called = new Set<Callee>();

  constructor(seed: number) {
    const dice = (this.dice = new Dice(seed));
    this.elementTypes = dice.several(1, 3, () => dice.pick(TYPES));
  }

  program(): string[] {
    return [
      ...['stdint', 'stdio', 'string'].map((header) => `#include <${header}.h>`),
      '',
      ...this.globalVariables(),
      ...(this.dice.chance(0.6) ? this.globalStructs() : []),
      ...this.dice.several(0, 1, (index) => this.pointer(`gp${index}`, this.globals, true)),
      ...this.dice.several(1, 3, (index) => ['', ...this.func(`f${index}`)]).flat(),
      '',
      ...this.main(),
    ];
  }

  private scalar(name: string): Variable {
    return { name, type: this.dice.pick(TYPES), dimensions: [] };
  }

  private array(name: string): Variable {
    const { dice } = this;
    const dimensions = dice.weighted<number[]>([
      [6, () => [dice.between(4, 20)]],
      [2, () => [dice.between(2, 5), dice.between(3, 9)]],
      [0.7, () => [2, dice.between(2, 3), dice.between(2, 5)]],
    ]);
    return { name, type: dice.pick(this.elementTypes), dimensions };
  }

  private define(variable: Variable, scope: Scope, storage = ''): string {
    scope.variables.push(variable);
    const value = initialiser(this.dice, variable.type, variable.dimensions);
    return `${storage}${declarator(variable)} = ${value};`;
  }

  private globalVariables(): string[] {
    const { dice } = this;
    return [
      ...dice.several(2, 4, (index) => this.scalar(`g${index}`)),
      ...dice.several(2, 4, (index) => this.array(`a${index}`)),
      ...dice.several(0, 1, () => ({ ...this.array('table'), isConstant: true })),
    ].map((variable) => this.define(variable, this.globals, dice.pick(['', 'static '])));
  }

  private globalStructs(): string[] {
    const { dice } = this;
    const field = (index: number): Variable => ({
      ...this.scalar(`m${index}`),
      dimensions: dice.chance(0.3) ? [dice.between(2, 4)] : [],
    });
    const bitField = (index: number): Struct['bitFields'][number] => {
      return { name: `b${index}`, bits: dice.between(2, 14), isSigned: dice.chance(0.5) };
    };
    const fields = dice.several(2, 4, field);
    const struct = {
      name: 'record',
      fields,
      bitFields: dice.chance(0.3) ? dice.several(1, 3, bitField) : [],
    };
    const members = [
      ...fields.map((it) => `${declarator(it)};`),
      ...struct.bitFields.map(
        (it) => `${it.isSigned ? 'signed' : 'unsigned'} ${it.name} : ${it.bits};`,
      ),
    ];
    const value = (): string =>
      `{${fields.map((it) => initialiser(dice, it.type, it.dimensions)).join(', ')}}`;
    const arrays = dice.several(1, 2, (index) => ({
      name: `s${index}`,
      struct,
      length: dice.between(1, 5),
    }));
    this.globals.structs.push(...arrays);
    return [
      ...braced(`struct ${struct.name}`, members, ';'),
      ...arrays.map(
        ({ name, length }) =>
          `struct ${struct.name} ${name}[${length}] = {${dice.several(1, length, value).join(', ')}};`,
      ),
    ];
  }

  /** A pointer that some writable global array can serve, and the start of that array. */
  private pointerToGlobal(name: string): { pointer: Pointer; start: string } {
    const arrays = this.globals.variables.filter(
      (it) => it.dimensions.length > 0 && !it.isConstant,
    );
    const { name: target, type, dimensions } = this.dice.pick(arrays);
    const reach = this.dice.chance(0.3)
      ? 1
      : this.dice.between(1, dimensions[dimensions.length - 1]);
    return {
      pointer: { name, type, reach },
      start: `&${target}${'[0]'.repeat(dimensions.length)}`,
    };
  }

  private pointer(name: string, scope: Scope, isGlobal: boolean): string {
    const { pointer, start } = this.pointerToGlobal(name);
    const address = isGlobal ? start : new Expressions(this.dice, scope).address(pointer);
    scope.pointers.push({ ...pointer, isGlobal });
    return `${pointer.type.name} *${name} = ${address};`;
  }

  /** All locals are declared first, so that each outlives every pointer to it. */
  private locals(parameters: Variable[], pointers: Pointer[]): { scope: Scope; lines: string[] } {
    const { dice, globals } = this;
    const scope: Scope = {
      variables: [...globals.variables, ...parameters],
      pointers: [...globals.pointers, ...pointers],
      structs: globals.structs,
      counters: [],
    };
    const storage = (): string => (dice.chance(0.2) ? 'static ' : '');
    const lines = [
      ...dice.several(2, 4, (index) => this.define(this.scalar(`v${index}`), scope, storage())),
      ...dice.several(0, 1, () => this.define(this.array('local'), scope, storage())),
      ...dice.several(0, 2, (index) => this.pointer(`p${index}`, scope, false)),
    ];
    return { scope, lines };
  }

  private func(name: string): string[] {
    const { dice, globals } = this;
    const scalars = dice.several(0, 3, (index) => this.scalar(`x${index}`));
    const pointers = dice.several(0, 2, (index) => this.pointerToGlobal(`q${index}`).pointer);
    const result = dice.chance(0.8) ? dice.pick(TYPES) : undefined;
    const { scope, lines } = this.locals(scalars, pointers);
    const leave = (): string =>
      result ? `return ${new Expressions(dice, scope).value(1)};` : 'return;';
    const statements = new Statements(dice, scope, globals, [...this.callees], leave);
    const body = statements.block(2, 2, 4);
    for (const callee of statements.called) this.called.add(callee);
    this.callees.push({
      ...{ name, pointers, scalars: scalars.map(({ type }) => type) },
      ...{ returnsValue: result !== undefined, cost: statements.cost },
    });

    const parameters = [
      ...scalars.map(declarator),
      ...pointers.map((it) => `${it.type.name} *${it.name}`),
    ];
    const storage = dice.pick(['', 'static ', 'static __attribute__((noinline)) ']);
    const head = `${storage}${result?.name ?? 'void'} ${name}(${parameters.join(', ') || 'void'})`;
    const own = scope.variables.slice(globals.variables.length);
    const ending = result ? 'return hash ^ hash >> 32;' : 'g0 ^= hash;';
    return braced(head, [...lines, ...body, HASH, ...own.flatMap(hashLines), ending]);
  }

  private main(): string[] {
    const { scope, lines } = this.locals([], []);
    const statements = new Statements(this.dice, scope, this.globals, this.callees);
    const body = statements.block(3, 3, 5);
    const calls = this.callees
      .filter((it) => this.dice.chance(0.4) || !(this.called.has(it) || statements.called.has(it)))
      .flatMap((callee) => statements.call(callee) ?? []);
    const fields = scope.structs.flatMap(({ name, struct, length }) => {
      const members = [
        ...struct.fields,
        ...struct.bitFields.map((it) => ({ ...it, dimensions: [] })),
      ];
      const each = members.flatMap((it) => hashLines({ ...it, name: `${name}[n].${it.name}` }));
      return braced(`for (int n = 0; n < ${length}; n++)`, each);
    });
    const report = (label: string): string =>
      `printf("${label} %llx\\n", (unsigned long long)hash);`;
    return braced('int main(void)', [
      ...[...lines, ...body, ...calls, HASH],
      ...scope.variables.filter((it) => it.dimensions.length === 0).flatMap(hashLines),
      report('scalars'),
      ...scope.variables.filter((it) => it.dimensions.length > 0).flatMap(hashLines),
      ...fields,
      report('all'),
      'return (hash ^ hash >> 32) & 127;',
    ]);
  }
}

const HASH = 'uint64_t hash = 5381;';

/** Mixes each element of a variable into `hash`, in a way that loses no difference of one. */
function hashLines({ name, dimensions }: Pick<Variable, 'name' | 'dimensions'>): string[] {
  const loops = dimensions.map(
    (length, axis) => `for (int k${axis} = 0; k${axis} < ${length}; k${axis}++) `,
  );
  const element = name + dimensions.map((_, axis) => `[k${axis}]`).join('');
  return [`${loops.join('')}hash = (hash << 7 | hash >> 57) + (uint64_t)${element};`];
}
