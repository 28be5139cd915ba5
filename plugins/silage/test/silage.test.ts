import { join } from 'node:path';
import { elaborateProcesses, ProcessInterpreter } from '@cosyra/ir';
import { run, tryRun, withTools } from '@cosyra/testkit';

const source = (text) => ({ path: 'design.sil', text });
const EXAMPLE = join(__dirname, '../../../examples/silage/tone-filter');

/** The signed words of the first output, for these words of the input `x`. */
async function outputs(text, samples, unroll) {
  const { design } = await run([{ pass: 'read', with: { unroll } }], source(text));
  const system = elaborateProcesses(design.processes);
  const interpreter = new ProcessInterpreter(system);
  const { width } = system.outputs.find(({ isHandshake }) => !isHandshake);
  const signed = (word) => Number(BigInt.asIntN(width, word));
  if (unroll > 0)
    return [...samples, 0].map((x) => signed(interpreter.step([BigInt(x)])[0])).slice(1);
  const [queue, found] = [[...samples], []];
  while (found.length < samples.length) {
    const [ready, word, valid] = interpreter.step([BigInt(queue[0] ?? 0), 1n, 1n]);
    if (ready) queue.shift();
    if (valid) found.push(signed(word));
  }
  return found;
}

const HELPERS = `
func late(a: int<8>): int<8> = begin return = a@1; return@@1 = 0; end;
func order(a, b: int<8>) low, high: int<8> = if a < b -> (a, b) || (b, a) fi;
func twice(a: int<8>[]; n: int): int<8>[] = begin (i: 0 .. n - 1) :: return[i] = a[i] + a[i]; end;`;

const main = (body) => `${HELPERS}\nfunc main(x: int<8>) y: int<16> = begin ${body} end;`;

describe.each([1000, 0])('with unroll %i', (unroll) => {
  test.each([
    ['y = b * a; b = a + 1; a = x;', [30, 42, 10100]],
    ['y = x + x;', [10, -14, -56]],
    ['y = y@1 + x; y@@1 = 1000;', [1005, 998, 1098]],
    ['y = x@2; (i: 1..2) :: x@@i = -i;', [-2, -1, 5]],
    ['y = (x + 1)@1;', [0, 6, -6]],
    ['y = x * 0.5;', [2, -4, 50]],
    ['y = 16 * (fix<12,4>(x) / 3);', [26, -37, 533]],
    ['y = x / 2 + x % 2;', [3, -4, 50]],
    ['y = fix<16,8>(x) * 0.1 * 256;', [125, -175, 2500]],
    ['y = uint<8>(x) >> 1;', [2, 124, 50]],
    ['y = int<4>(1110B) * (x > 0 & !(x > 50));', [-2, 0, 0]],
    ['y = if x < 0 -> 1 || x > 9 -> 2 || 3 fi;', [3, 1, 2]],
    ['n[0] = 0; (i: 1..9) :: n[i] = n[i-1] + 1; y = n[9];', [9, 9, 9]],
    ['t = {3, 1, 4, 1, 5, 9}; y = lookup(t[], x);', [9, 0, 0]],
    ['m = {{1, 2}, {3, 4}}; k = m; y = k[x & 1][1];', [4, 4, 2]],
    ['(i: 0..3) :: a[i] = if i == 3 -> x || a[i+1] + int<8>(i) fi; y = a[0];', [8, -4, 103]],
    [
      '(i: 1..3) :: a[i] = b[i-1] + 1; (i: 0..3) :: b[i] = a[i] + 1; a[0] = x; y = b[3];',
      [12, 0, 107],
    ],
    [
      'a[2] = x; (i: 0..4) :: b[i] = if i < 2 -> b[i+1] + 1 || i > 2 -> b[i-1] - 1 || a[i] fi; y = b[0] * b[4];',
      [21, 45, 9996],
    ],
    ['y = 64 * (sum(i: 0..1) :: fix<8,7>(0.75));', [-32, -32, -32]],
    ['y = sum(i: 0..2) :: int<16>(x@i);', [5, -2, 98]],
    ['a = late(a + x); y = a;', [0, 5, -2]],
    ['a[0] = x; (i: 1..2) :: a[i] = late(a[i-1]); y = a[2];', [0, 0, 5]],
    ['(i: 0..1) :: a[i] = if i > 0 -> late(a[i-1]) || x fi; y = a[1];', [0, 5, -7]],
    ['(l, h) = order(x, 6); y = h - l;', [1, 13, 94]],
    ['N = 2; a = {x, 3}; b[] = twice(a[], N); c = b@1; y = b[N - 1] + c[0];', [6, 16, -8]],
  ])('%s', async (body, expected) => {
    expect(await outputs(main(body), [5, -7, 100], unroll)).toEqual(expected);
  });
});

test.each([
  ['y = a; a = b; b = a;', "'a' depends on itself"],
  ['y = y + x;', "'y' depends on itself"],
  ['y = x; y = 1;', "'y' is defined twice"],
  ['(i: 0..1) :: y = x;', 'an index for each iterator'],
  ['y = z;', "'z' is never defined"],
  ['a[0] = x; y = a[1];', "'a[1]' is used here but never defined"],
  ['a = x;', "the result 'y' is never defined"],
  ['x = 1; y = x;', "'x' is a parameter"],
  ['a = a@1 * x; y = a;', 'grows without end'],
  ['y = x * 0.1;', 'no end in binary'],
  ['y = fix<8,7>(1.0);', 'does not fit'],
  ['y = late(200);', 'does not fit'],
  ['y = x@1; x@@1 = 200;', 'does not fit'],
  ['y = x@x;', 'a delay must be'],
  ['y = x@1; x@@1 = x;', 'an initial value must be'],
  ['y = order(x, x);', 'gives 2 values where 1'],
  ['y = main(x);', 'recurses'],
  ['y = if x > 0 -> 1 fi;', 'needs a last arm'],
  ['(i: 0..99999999) :: a[i] = x; y = x;', 'a sample comes to over'],
])('%s is refused', async (body, message) => {
  const { exitStatus, log } = await tryRun(['read'], source(main(body)));
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(message)]);
  expect(log).toMatch(/^design.sil:5:\d+: error/);
});

test('an array keeps only the words that are alive together', async () => {
  const { design } = await run(
    ['read'],
    source(
      main(
        '(k: 0..3) :: a[0][k] = x; (i: 1..999) :: (k: 0..3) :: a[i][k] = a[i-1][3-k] + 1; y = a[999][0];',
      ),
    ),
  );
  expect(design.processes.behaviours[0].variables.find(({ name }) => name === 'a').depth).toBe(8);
});

/** The example, in whole numbers. */
function toneFilter(samples) {
  const wrap = (value, bits) => Number(BigInt.asIntN(bits, BigInt(Math.floor(value))));
  const gains = (...values) => values.map((value) => Math.floor(value * 1024) / 1024);
  const dot = (weights, past) =>
    weights.reduce((sum, weight, at) => sum + weight * (past[at] ?? 0), 0);
  const [inputs, states] = [[], []];
  let peak = 2 * 4096;
  return samples.map((x) => {
    inputs.unshift(x);
    states.unshift(
      wrap(
        wrap(dot(gains(0.1, 0.25, 0.3, 0.25, 0.1), inputs), 16) - dot(gains(-1.34, 0.9), states),
        20,
      ),
    );
    const y = wrap(dot(gains(0.95, -1.34, 0.95), states), 16);
    peak = Math.max(wrap(Math.abs(y), 16), Math.floor(peak * 0.875));
    return [y & 0xffff, Number(peak > 1.5 * 4096)];
  });
}

withTools(test, 'iverilog')('the example computes its filter, under Icarus too', async () => {
  const { design } = await run('hdl-to-verilog', `${EXAMPLE}.sil`, {
    set: { simulators: ['icarus'], 'verify.cycles': 300 },
  });
  const rows = design.verification.trace.rows.map((row) => row.map(Number));
  expect(rows.slice(1).map((row) => row.slice(1))).toEqual(
    toneFilter(rows.slice(0, -1).map(([x]) => (x << 16) >> 16)),
  );
  await run('hdl-to-verilog', `${EXAMPLE}.sil`, { set: { vectors: `${EXAMPLE}.csv` } });
});

test('loops and channels become verified hardware', async () => {
  const { design } = await run('hdl-to-verilog', `${EXAMPLE}.sil`, { set: { 'read.unroll': 0 } });
  expect(design.verification.trace.outputs).toContain('y_valid');
});
