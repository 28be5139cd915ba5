/**
 * The random statements of one function. Every loop counts a variable that its body leaves alone,
 * and a function calls only earlier ones, so the program ends within a known number of steps.
 */
import type { Dice } from './dice';
import { Expressions } from './expressions';
import { braced, indent, type Callee, type Scope, type Variable } from './scope';

/** How often loops may run one statement within one call. */
const MOST_REPEATS = 100;
/** How many statements one call site may run in all. */
const MOST_CALL_COST = 1500;

type Lines = string[];

export class Statements {
  /** A bound on the statements that those made so far will run. */
  cost = 0;
  readonly called = new Set<Callee>();
  private readonly expressions: Expressions;
  private repeats = 1;
  private nameCount = 0;
  /** The labels ahead of the enclosing blocks. */
  private readonly exits: string[] = [];

  constructor(
    private readonly dice: Dice,
    private readonly scope: Scope,
    /** What outlives the function, and so all that a global pointer may point to. */
    private readonly globals: Scope,
    private readonly callees: Callee[],
    /** Makes a `return` statement, where the function may leave early. */
    private readonly leave?: () => string,
  ) {
    this.expressions = new Expressions(dice, scope);
  }

  block(depth: number, least = 1, most = 3): Lines {
    return this.dice.several(least, most, () => this.statement(depth)).flat();
  }

  call(callee: Callee): Lines | undefined {
    const { dice, expressions } = this;
    const addresses = callee.pointers.map((pointer) => expressions.address(pointer));
    if (addresses.includes(undefined)) return undefined;
    this.cost += this.repeats * callee.cost;
    this.called.add(callee);
    const values = callee.scalars.map(() => expressions.value(1));
    const call = `${callee.name}(${[...values, ...addresses].join(', ')});`;
    // An indexed target could be found before or after the call changes its index.
    return [callee.returnsValue ? `${dice.pick(this.scalars()).name} = ${call}` : call];
  }

  private statement(depth: number): Lines {
    const nests = depth > 0 ? 1 : 0;
    this.cost += this.repeats;
    return this.dice.weighted<Lines>([
      [7, () => [this.assignment()]],
      [1.5, () => this.repoint()],
      [1.5, () => this.anyCall()],
      [0.8, () => this.copy()],
      [0.7, () => [this.print()]],
      [1.2, () => this.jump()],
      [3 * nests, () => this.conditional(depth)],
      [1 * nests, () => this.selection(depth)],
      [0.7 * nests, () => this.labelled(depth)],
      [3 * nests, () => this.loop(this.dice.between(2, 8), () => this.block(depth - 1))],
      [4 * nests, () => this.kernel()],
      [1.2 * nests, () => this.walk()],
    ]);
  }

  private scalars(): Variable[] {
    return this.scope.variables.filter((it) => it.dimensions.length === 0 && !it.isConstant);
  }

  private arrays(): Variable[] {
    return this.scope.variables.filter((it) => it.dimensions.length > 0 && !it.isConstant);
  }

  private assignment(): string {
    const { dice, expressions } = this;
    const { text, type } = expressions.place();
    const value = expressions.value(dice.between(1, 3));
    const wraps = type !== undefined && (!type.isSigned || type.bits < 32);
    return dice.weighted([
      [4, () => `${text} = ${value};`],
      [2, () => `${text} ^= ${value};`],
      [3, () => `${text} ${dice.pick(['+=', '-='])} (uint64_t)${value};`],
      [wraps ? 0.7 : 0, () => `${text}${dice.pick(['++', '--'])};`],
    ]);
  }

  private repoint(): Lines | undefined {
    if (this.scope.pointers.length === 0) return undefined;
    const pointer = this.dice.pick(this.scope.pointers);
    const source = pointer.isGlobal ? new Expressions(this.dice, this.globals) : this.expressions;
    return [`${pointer.name} = ${source.address(pointer)};`];
  }

  private anyCall(): Lines | undefined {
    const cheap = this.callees.filter(({ cost }) => cost * this.repeats <= MOST_CALL_COST);
    return cheap.length > 0 ? this.call(this.dice.pick(cheap)) : undefined;
  }

  private print(): string {
    const { dice } = this;
    const conversions = dice.several(1, 3, () =>
      dice.pick([
        ...[
          ['%d', 'int'],
          ['%u', 'unsigned'],
          ['%08x', 'unsigned'],
          ['%-6d|', 'int'],
        ],
        ...[
          ['%lld', 'long long'],
          ['%llx', 'unsigned long long'],
          ['%#o', 'unsigned'],
        ],
      ]),
    );
    const values = conversions.map(([, type]) => `(${type})${this.expressions.value(1)}`);
    return `printf("${conversions.map(([text]) => text).join(' ')}\\n", ${values.join(', ')});`;
  }

  private copy(): Lines | undefined {
    const { dice, expressions, scope } = this;
    if (scope.structs.length > 0 && dice.chance(0.3)) {
      const to = dice.pick(scope.structs);
      const from = dice.pick(scope.structs.filter(({ struct }) => struct === to.struct));
      const [target, source] = [to, from].map(
        (it) => `${it.name}[${expressions.index(it.length)}]`,
      );
      return [`${target} = ${source};`];
    }
    const to = dice.pick(this.arrays());
    const from = dice.pick(
      this.arrays().filter((it) => it.type.bits === to.type.bits || dice.chance(0.1)),
    );
    const unit = dice.chance(0.9) ? to.type.bits / 8 : 1;
    const units = (it: Variable): number =>
      Math.floor(
        it.dimensions.reduce((product, length) => product * length, it.type.bits / 8) / unit,
      );
    const count = dice.between(0, Math.min(units(to), units(from)));
    if (count === 0) return undefined;
    const start = (it: Variable): string =>
      `(char *)${it.name} + ${unit * dice.between(0, units(it) - count)}`;
    const bytes = dice.chance(0.3) ? `${unit} * ${expressions.below(count + 1)}` : unit * count;
    this.cost += this.repeats * count;
    if (dice.chance(0.35))
      return [`memset(${start(to)}, (uint8_t)${expressions.value(0)}, ${bytes});`];
    return [`${to === from ? 'memmove' : 'memcpy'}(${start(to)}, ${start(from)}, ${bytes});`];
  }

  private jump(): Lines | undefined {
    const { dice, exits, leave } = this;
    const jumps = [
      ...(this.scope.counters.length > 0 ? ['break;', 'continue;'] : []),
      ...exits.map((label) => `goto ${label};`),
      ...(leave && dice.chance(0.5) ? [leave()] : []),
    ];
    return jumps.length > 0 ? [`if (${this.rarely()}) ${dice.pick(jumps)}`] : undefined;
  }

  private rarely(): string {
    return `(${this.expressions.value(1)} & 7) == ${this.dice.between(1, 6)}`;
  }

  private conditional(depth: number): Lines {
    const lines = braced(`if ${this.expressions.condition(2)}`, this.block(depth - 1));
    if (this.dice.chance(0.5)) return lines;
    return [...lines.slice(0, -1), ...braced('} else', this.block(depth - 1))];
  }

  private selection(depth: number): Lines {
    const { dice } = this;
    const values = [0, 1, 2, 3, 4, 5, 6, 7].filter(() => dice.chance(0.5));
    const labels = values.map((value) => `case ${value}:`);
    if (dice.chance(0.7)) labels.splice(dice.between(0, labels.length), 0, 'default:');
    const arms = labels.flatMap((label) => [
      `${label};`,
      ...indent([
        ...this.block(Math.min(1, depth - 1), 0, 1),
        ...(dice.chance(0.6) ? ['break;'] : []),
      ]),
    ]);
    return braced(`switch (${this.expressions.below(8, 1)})`, arms);
  }

  private labelled(depth: number): Lines {
    const label = this.fresh('after');
    this.exits.push(label);
    const lines = [`if (${this.rarely()}) goto ${label};`, ...this.block(depth - 1, 2, 3)];
    this.exits.pop();
    return [...braced('', lines), `${label}:;`];
  }

  /** A loop of at most `trips` rounds, in one of the shapes that C allows. */
  private loop(trips: number, makeBody: () => Lines): Lines | undefined {
    const { dice, expressions } = this;
    if (this.repeats * trips > MOST_REPEATS) return undefined;
    const name = this.fresh('i');
    const least = dice.pick([0, 0, 0, 1, 2]);
    const end = least + trips;
    const bound = `${least + 1} + (int)${expressions.below(trips)}`;
    const goesOn = `!(${this.rarely()})`;
    const skips = expressions.condition(0);

    this.scope.counters.push({ name, least, most: end - 1 });
    this.repeats *= trips;
    const body = makeBody();
    this.repeats /= trips;
    this.scope.counters.pop();

    const upwards = `for (int ${name} = ${least}; ${name} < ${end}`;
    const declared = (lines: Lines): Lines => braced('', [`int ${name} = ${least};`, ...lines]);
    const label = this.fresh('again');
    return dice.weighted<Lines>([
      [5, () => braced(`${upwards}; ${name}++)`, body)],
      [1, () => braced(`${upwards}; ${name} += 2)`, body)],
      [1.5, () => braced(`${upwards} && ${goesOn}; ${name}++)`, body)],
      [2, () => braced(`for (int ${name} = ${end - 1}; ${name} >= ${least}; ${name}--)`, body)],
      [
        2,
        () =>
          braced(`for (int ${name} = ${least}, end = ${bound}; ${name} < end; ${name}++)`, body),
      ],
      [1, () => declared(braced('do', body, ` while (++${name} < ${end});`))],
      [
        0.7,
        () =>
          declared([
            ...braced(`${label}: do`, body, ' while (0);'),
            `if (++${name} < ${end}) goto ${label};`,
          ]),
      ],
      // A second way in makes the loop irreducible.
      [
        0.5,
        () =>
          declared([
            `if ${skips} goto ${label};`,
            ...braced(`for (; ${name} < ${end}; ${name}++)`, [
              this.assignment(),
              `${label}:;`,
              ...body,
            ]),
          ]),
      ],
    ]);
  }

  /** An inner loop that carries values through scalars and through one array. */
  private kernel(): Lines | undefined {
    const { dice, expressions } = this;
    const pointed = this.scope.pointers.map((it) => ({ ...it, dimensions: [it.reach] }));
    const array = dice.pick([...this.arrays(), ...pointed]);
    const length = array.dimensions[array.dimensions.length - 1];
    if (length < 4) return undefined;
    const [sum, other] = [dice.pick(this.scalars()).name, dice.pick(this.scalars()).name];
    const element = (): string => expressions.element(array);
    const mixed = (): string =>
      `(uint32_t)${element()} ${dice.pick(['+', '^', '-', '*'])} (uint32_t)${dice.chance(0.5) ? sum : expressions.value(1)}`;
    const step = (): string => {
      this.cost += this.repeats;
      return dice.weighted([
        [4, () => `${element()} = ${mixed()};`],
        [3, () => `${sum} = (uint32_t)${sum} * ${dice.pick([1, 3, 33])} + (uint32_t)${element()};`],
        [1, () => `{ uint64_t old = ${other}; ${other} = ${sum}; ${sum} = old ^ (${mixed()}); }`],
        [2, () => `if ${expressions.condition()} ${element()} = ${mixed()};`],
        [2, () => this.assignment()],
        [1, () => this.jump()?.[0]],
        [0.7, () => this.print()],
      ]);
    };
    return this.loop(dice.between(Math.max(3, length - 5), length), () => dice.several(1, 4, step));
  }

  private walk(): Lines | undefined {
    const { dice, scope } = this;
    const { type, dimensions } = dice.pick(this.arrays());
    const trips = dice.between(1, dimensions[dimensions.length - 1]);
    if (this.repeats * trips > MOST_REPEATS) return undefined;
    const start = this.expressions.address({ type, reach: trips });
    const [name, end] = [this.fresh('walker'), this.fresh('end')];
    const sum = dice.pick(this.scalars()).name;
    scope.pointers.push({ name, type, reach: 1 });
    const body = [
      `${sum} += (uint64_t)*${name} + (uint32_t)(${end} - ${name});`,
      dice.chance(0.6) ? `*${name} ^= ${this.expressions.value(1)};` : this.assignment(),
    ];
    scope.pointers.pop();
    this.cost += 2 * this.repeats * trips;
    const head = `${type.name} *${name} = ${start}, *${end} = ${name} + ${trips}`;
    return braced(`for (${head}; ${name} ${dice.pick(['<', '!='])} ${end}; ${name}++)`, body);
  }

  private fresh(stem: string): string {
    return `${stem}${this.nameCount++}`;
  }
}
