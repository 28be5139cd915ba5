/** Arbiters, stores and routers. */
import { elaborateProcesses, ProcessInterpreter } from '@cosyra/ir';
import { buildArbiter } from '../src/arbiter';
import { Circuit } from '../src/circuit';
import { serial } from '../src/logic';
import { bench, source } from './bench';

/** Gives the grants after each edge, client 1 on the left. */
function arbiter(isRoundRobin) {
  const root = { name: 'top', children: [] };
  const circuit = new Circuit(root, () => undefined);
  const part = circuit.part({ name: 'arbiter', parent: root });
  const port = (name, direction) =>
    part.use(circuit.newWire({ name, width: 1, port: { direction } }), direction);
  const clients = [1, 2, 3].map(() => ({
    request: port('request', 'in'),
    grant: port('grant', 'out'),
  }));
  part.body = serial(...buildArbiter(circuit, part, 'chain', clients, isRoundRobin).actions);
  const system = elaborateProcesses(circuit.assemble());
  return (requests) => {
    const interpreter = new ProcessInterpreter(system);
    return requests.map((row) => {
      interpreter.step([...row].map(BigInt));
      return interpreter.settle([0n, 0n, 0n]).join('');
    });
  };
}

test("the arbiter follows the equations of the thesis's Figure 6.3", () => {
  expect(arbiter(false)('011 111 101 101 001 001 000'.split(' ')).join(' ')).toBe(
    '010 010 000 100 000 001 000',
  );
});

test.each([false, true])(
  'with round robin %s, no requests reach two grants or pre-empt one',
  (isRoundRobin) => {
    const grantsOf = arbiter(isRoundRobin);
    const rows = Array.from({ length: 8 }, (_, bits) => bits.toString(2).padStart(3, '0'));
    const reached = new Set();
    for (const requests of rows.flatMap((a) =>
      rows.flatMap((b) => rows.map((c) => [a, b, c, '111'])),
    ))
      grantsOf(requests).forEach((grants, at, all) => {
        reached.add(grants);
        const holder = all[at - 1]?.indexOf('1') ?? -1;
        if (holder >= 0 && grants !== (requests[at][holder] === '1' ? all[at - 1] : '000'))
          reached.add('pre-empted');
      });
    expect([...reached].sort()).toEqual(['000', '001', '010', '100']);
  },
);

test('round robin serves each in turn, where fixed priority starves the last', () => {
  const requests = '111 011 111 101 111 110 111'.split(' ');
  expect(arbiter(true)(requests).join(' ')).toBe('100 000 010 000 001 000 100');
  expect(arbiter(false)(requests)).not.toContain('001');
});

const CASES = [
  [1, ''],
  [2, 'round_robin'],
  [3, 'priority second'],
  [4, 'round_robin'],
];

test.each(CASES)(
  'seed %i %s: no update of a store is lost, and no reader sees one half done',
  async (seed, policy) => {
    const test = await bench(
      source(`
      appendix { typedef boolean{0:15} WORD; }
      store { WORD [2] } pair ${policy};
      process first {
        boolean{0:2} amount = receive(job);
        WORD old = stread(pair[0]);
        write(inside, 1);
        stwrite(pair[0], 0xFFFF);
        while (hold);
        stwrite(pair[1], stread(pair[1]) + 1);
        stwrite(pair[0], old + amount);
        write(inside, 0);
        if (amount{0}) { unlock(pair); delay 3; }
      }
      element copies n = 1:3 { first }
      process second { receive(ask); send(seen, stread(pair[0]) @ stread(pair[1])); }
      flow store: first <-> pair;
      flow store: pair -> second;
      flow discrete boolean{0:2} job: world -> first;
      flow continuous boolean hold: world -> first;
      flow continuous boolean inside: first -> world;
      flow discrete boolean ask: world -> second;
      flow discrete boolean{0:31} seen: second -> world;`),
      seed,
    );
    const jobs = [1, 2, 3].map(() => Array.from({ length: 12 }, () => test.below(8)));
    function* holds() {
      for (;;) yield (test.ports[`hold_${1 + test.below(3)}`] = Number(test.below(3) === 0));
    }
    const reader = test.drain('seen');
    test.play(
      900,
      ...jobs.map((own, at) => test.send(`job_${at + 1}`, own, 12)),
      test.send('ask', Array(20).fill(1), 20),
      holds(),
      reader,
    );
    test.play(20, test.send('ask', [1]), reader);
    expect(Math.max(...test.history.map((row) => row.inside_1 + row.inside_2 + row.inside_3))).toBe(
      1,
    );
    const seen = test.messages('seen');
    expect([seen.length, seen.filter((value) => value >>> 16 === 0xffff)]).toEqual([21, []]);
    expect(seen.at(-1)).toBe((jobs.flat().reduce((sum, each) => sum + each) << 16) | 36);
    if (seed === 2) await test.compile();
  },
);

test.each(CASES)(
  'seed %i %s: a router keeps each burst whole, and loses none',
  async (seed, policy) => {
    const body = (own) => `begin
    boolean{0:7} head;
    receive(job_${own}, head);
    if (head{0}) lock(from_${own}, right); else lock(from_${own}, left);
    for i = 0 to 2 do send(from_${own}, 0b${own.toString(2).padStart(2, '0')} @ head @ i{0} @ 0b0 | (i & 2) >> 1);
    if (head{1}) unlock(from_${own});
  end`;
    const test = await bench(
      source(`router cross ${policy};
      ${['first', 'second', 'third']
        .map(
          (name, at) => `process ${name} ${body(at + 1)}
        flow discrete boolean{0:7} job_${at + 1}: world -> ${name};
        flow discrete boolean{0:11} from_${at + 1}: ${name} -> cross;`,
        )
        .join('\n')}
      flow discrete boolean{0:11} left: cross -> world;
      flow discrete boolean{0:11} right: cross -> world;`),
      seed,
    );
    const jobs = [1, 2, 3].map(() => Array.from({ length: 15 }, () => test.below(256)));
    test.play(
      700,
      ...jobs.map((own, at) => test.send(`job_${at + 1}`, own, 4)),
      test.drain('left', 2),
      test.drain('right', 1),
    );
    ['left', 'right'].forEach((output, side) => {
      const words = test.messages(output);
      const heads = words.filter((_, at) => at % 3 === 0);
      expect(words).toEqual(heads.flatMap((head) => [head, head + 2, head + 1]));
      jobs.forEach((own, at) =>
        expect(
          heads.filter((head) => head >> 10 === at + 1).map((head) => (head >> 2) & 255),
        ).toEqual(own.filter((job) => job % 2 === side)),
      );
    });
    if (seed === 2) await test.compile();
  },
);

test('a large store becomes a RAM with its contents', async () => {
  const test = await bench(
    source(`store { struct { boolean sign; boolean(0:3) mantissa; boolean(0:2) exponent; } [256] } numbers = { 1, 2, 3, 4 };
      process p { boolean{0:7} a = receive(at); send(word, stread(numbers[a])); stwrite(numbers[a], a); }
      flow store: p <-> numbers;
      flow discrete boolean{0:7} at: world -> p;
      flow discrete boolean{0:7} word: p -> world;`),
  );
  test.play(60, test.send('at', [3, 255, 3, 255, 0]), test.drain('word'));
  expect(test.messages('word')).toEqual([4, 0, 3, 255, 1]);
  expect((await test.compile()).metrics.memoryBits).toBe(256 * 8);
});
