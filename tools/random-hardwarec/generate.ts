/** Random HardwareC: two processes on a channel, with every kind of compound, procedures, and fragments that recur under other names. */
import { Dice } from '../random-c/dice';

const VARIABLES = ['a', 'b', 'c', 'd'];
const OPERATORS = ['+', '+', '-', '&', '|', '^', '*', '>>', '<<', '==', '!=', '<', '>=', '@', '&&'];

export function generateHardwareC(seed: number): string {
  return new Generator(new Dice(seed)).design();
}

interface Freedom {
  /** The statements that only some places allow. */
  mayCall: boolean;
  mayBreak: boolean;
  channel?: string;
  mayUseArray: boolean;
}

class Generator {
  constructor(private readonly dice: Dice) {}

  design(): string {
    const { dice } = this;
    const locals = (): string =>
      `boolean a[8], b[8], c[${dice.pick([3, 8, 12])}]; static d[8] = ${dice.between(0, 255)}; boolean words[${dice.pick([4, 4, 6, 100])}][8];`;
    const body = (channel?: string, mayCall = true): string =>
      this.statements(3, { mayCall, mayBreak: false, mayUseArray: true, channel }, 3, 5);
    const ports = 'in port x[8], go; out port y[8], z[8];';
    return `procedure helper(x, go, y, z, given, taken) ${ports} in boolean given[8]; inout boolean taken[8];
[ ${locals()} a = given; ${this.statements(2, { mayCall: false, mayBreak: false, mayUseArray: true }, 1, 3)} taken = taken + b; ]
process first(x, go, y, z, link) ${ports} out channel link[8];
[ ${locals()}
${body('send(link, a + b);')} write y = a ^ b; ]
process second(x, go, y, z, link) ${ports} in channel link[8];
{ ${locals()}
${body('if (msgwaiting(link)) receive(link, b);')} if (msgwaiting(link)) receive(link, a); write z = a + c + d; }
block both(x, go, y1, z1, y2, z2) in port x[8], go; out port y1[8], z1[8], y2[8], z2[8];
< channel link[8]; first(x, go, y1, z1, link); second(y1 ^ x, go, y2, z2, link); >
`;
  }

  private statements(depth: number, freedom: Freedom, least = 1, most = 3): string {
    return this.dice.several(least, most, () => this.statement(depth, freedom)).join('\n');
  }

  private statement(depth: number, freedom: Freedom): string {
    const { dice } = this;
    const variable = (): string => dice.pick(VARIABLES);
    const value = (): string => this.expression(2, freedom);
    const inner = (changes: Partial<Freedom> = {}): string =>
      this.statements(depth - 1, { ...freedom, ...changes });
    const nested = depth > 0 ? 1 : 0;
    return dice.weighted<string>([
      [4, () => `${variable()} = ${value()};`],
      [1, () => `${variable()}[${dice.pick(['0:1', '2', 'x[0:1]'])}] = ${value()};`],
      [2, () => `${variable()} = read(x);`],
      [
        3,
        () =>
          `${dice.pick(['write ', 'write ', 'drive '])}${dice.pick(['y', 'z', 'z[2:5]'])} = ${value()};`,
      ],
      [0.3, () => dice.pick(['idle(2);', 'wait(go);', 'while (go) ;', `a = b / (${value()});`])],
      [1, () => (freedom.mayUseArray ? `words[${variable()}] = ${value()};` : undefined)],
      [1, () => freedom.channel],
      [
        1,
        () =>
          freedom.mayCall
            ? `helper(x, go, y, z, ${value()}, ${dice.pick(['a', 'b', 'd'])});`
            : undefined,
      ],
      [1, () => (freedom.mayBreak ? `if (${value()}) break;` : undefined)],
      [
        2 * nested,
        () => `if (${value()}) [ ${inner()} ]${dice.chance(0.5) ? ` else { ${inner()} }` : ''}`,
      ],
      [
        nested,
        () =>
          `switch (${variable()}[0:1]) { case 0: ${inner()} break; case 2: case 3: ${inner()} ${dice.pick(['break;', ''])} default: ${inner()} }`,
      ],
      [nested, () => `{ ${inner()} ${inner()} }`],
      [
        nested,
        () =>
          `< ${dice.several(2, 3, () => `[ ${this.statements(depth - 1, { ...freedom, mayBreak: false, mayUseArray: false, channel: undefined }, 1, 2)} ]`).join(' ')} >`,
      ],
      [
        nested,
        () =>
          `[ boolean n[2]; n = ${value()}; while (n) [ ${inner({ mayBreak: true })} n = n - 1; ] ]`,
      ],
      [0.5 * nested, () => `repeat [ ${inner({ mayBreak: true })} ] until (x[0] | go);`],
      [nested, () => this.twins(depth, freedom)],
    ]);
  }

  /** One fragment twice, the second time with two variables swapped. */
  private twins(depth: number, freedom: Freedom): string {
    const fragment = `[ ${this.statements(depth - 1, { ...freedom, mayBreak: false }, 2, 3)} ]`;
    const twin = fragment.replace(/\b[ab]\b/g, (name) => (name === 'a' ? 'b' : 'a'));
    return `if (x[1]) ${fragment} else if (x[2]) [ ${this.statement(0, freedom)} ${twin} ]`;
  }

  private expression(depth: number, freedom: Freedom): string {
    const { dice } = this;
    const part = (): string => this.expression(depth - 1, freedom);
    if (depth === 0 || dice.chance(0.35))
      return dice.pick([
        ...VARIABLES,
        'x',
        'go',
        'a[1:4]',
        `${dice.between(0, 20)}`,
        '0b0110',
        ...(freedom.mayUseArray ? ['words[b]'] : []),
      ]);
    return dice.weighted<string>([
      [8, () => `(${dice.pick(VARIABLES)} ${dice.pick(OPERATORS)} ${part()})`],
      [3, () => `(${part()} ${dice.pick(['+', '^', '|', '<', '=='])} ${part()})`],
      [
        1,
        () =>
          dice.pick([
            `!(${part()})`,
            `-(${part()})`,
            `(a rl 3)`,
            `sext(${part()}, 10)`,
            `(signed(b) < signed(${part()}))`,
            '(signed(a) >> 2)',
          ]),
      ],
      [1, () => `(${part()} ? ${part()} : ${part()})`],
    ]);
  }
}
