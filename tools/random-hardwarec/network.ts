/** Random HardwareC whose processes only pass messages and take samples, so that no delay changes what it does. */
import { Dice } from '../random-c/dice';

const VARIABLES = ['a', 'b', 'c', 'd'];
const OPERATORS = ['+', '+', '-', '&', '|', '^', '*', '>>', '<<', '==', '<', '@'];

/** What a statement may do beside computing. */
interface Freedom {
  sends: string[];
  port?: string;
  mayBreak?: boolean;
}

export function generateNetwork(seed: number): string {
  return new Generator(new Dice(seed)).design();
}

class Generator {
  private counters = 0;

  constructor(private readonly dice: Dice) {}

  /** The two channels from `split` to `join` carry one message for each pass, so nothing deadlocks. */
  design(): string {
    const { dice } = this;
    const [narrow, wide] = [dice.pick([1, 8, 32]), dice.pick([12, 33, 70])];
    const locals = `boolean a[8], b[${dice.pick([8, 40])}], c[5]; static d[8] = ${dice.between(0, 255)}; boolean words[${dice.pick([4, 6])}][8];`;
    const body = (freedom: Freedom): string => this.statements(2, freedom, 3);
    const [open, close] = dice.pick(['[]', '{}', '{}']);
    const least = dice.pick([
      '',
      `constraint mintime from early to late = ${dice.pick([3, 30, 90])} cycles;`,
      `constraint maxrate of late = ${dice.pick([20, 80])} cycles;`,
    ]);
    return `procedure twice(sink, given) out channel sink[16]; in boolean given[8];
[ send(sink, given); send(sink, given @ given); ]
process split(given, level, left, right, echo)
  in channel given[8]; in port level[${wide}]; out channel left[${narrow}], right[${wide}]; out port echo[8];
[ ${locals} boolean sampled[${wide}]; constraint minrate of sample = 100000 cycles;
receive(given, a); sample: sampled = read(level);
${body({ sends: [], port: 'echo' })}
${open} send(left, a + b); send(right, sampled ^ (b @ d)); ${close} ]
process join(left, right, sums, last) in channel left[${narrow}], right[${wide}]; out channel sums[16]; out port last[${wide}];
[ ${locals} boolean one[${narrow}], other[${wide}]; ${least}
${open} receive(left, one); receive(right, other); ${close}
early: write last = other; a = one; b = other;
${dice.chance(0.5) ? body({ sends: ['sums'] }) : ''}
late: write last = other + d; send(sums, a @ d); ]
process tail(sums, results, shown) in channel sums[16]; out channel results[16]; out port shown[8];
[ ${locals} boolean sum[16];
receive(sums, sum); a = sum[0:7]; d = d ^ sum[8:15];
${body({ sends: ['results'], port: 'shown' })} send(results, c @ a); ]
block network(given, level, echo, last, results, shown)
  in channel given[8]; in port level[${wide}]; out port echo[8], last[${wide}], shown[8]; out channel results[16];
< channel left[${narrow}], right[${wide}], sums[16];
split(given, level, left, right, echo); join(left, right, sums, last); tail(sums, results, shown); >
`;
  }

  private statements(depth: number, freedom: Freedom, most = 2): string {
    return this.dice.several(1, most, () => this.statement(depth, freedom)).join('\n');
  }

  private statement(depth: number, freedom: Freedom): string {
    const { dice } = this;
    const { sends, port, mayBreak } = freedom;
    const [variable, value] = [() => dice.pick(VARIABLES), () => this.expression(2)];
    const inner = (changes = {}): string => this.statements(depth - 1, { ...freedom, ...changes });
    const nested = depth > 0 ? 1.5 : 0;
    return dice.weighted<string>([
      [3, () => `${dice.pick(['', 'load '])}${variable()} = ${value()};`],
      [1, () => `${variable()}[1:3] = ${value()};`],
      [1, () => `words[${variable()}] = ${value()};`],
      [1, () => `< a = ${value()}; d = ${value()}; >`],
      [2, () => port && `write ${port}${dice.pick(['', '', '[2:5]'])} = ${value()};`],
      [2 * sends.length, () => `send(${dice.pick(sends)}, ${value()});`],
      [sends.length, () => `twice(${dice.pick(sends)}, ${value()});`],
      [0.3, () => `idle(${dice.pick([2, 70])});`],
      [1, () => (mayBreak ? `if (${value()}) break;` : undefined)],
      [nested, () => `if (${value()}) [ ${inner()} ] else { ${inner()} }`],
      [
        nested,
        () =>
          `switch (a[0:1]) { case 0: ${inner()} break; case 2: ${inner()} default: ${inner()} }`,
      ],
      [nested, () => `{ ${inner()} ${inner()} }`],
      [nested, () => this.loop(value(), inner({ mayBreak: true }))],
    ]);
  }

  private loop(count: string, body: string): string {
    const name = `n${this.counters++}`;
    return `[ boolean ${name}[2]; ${name} = ${count}; while (${name}) [ ${body} ${name}--; ] ]`;
  }

  private expression(depth: number): string {
    const { dice } = this;
    if (depth === 0 || dice.chance(0.3))
      return dice.pick([...VARIABLES, 'a[1:4]', 'words[c]', `${dice.between(0, 20)}`]);
    return `(${dice.pick(VARIABLES)} ${dice.pick(OPERATORS)} ${this.expression(depth - 1)})`;
  }
}
