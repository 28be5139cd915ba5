import { checkHardware, parseHardware, RtlSimulator, simulateCalls } from '@cosyra/ir';

function read(text) {
  const hardware = parseHardware(text, { file: 'test.cir', line: 1 });
  expect(checkHardware(hardware)).toEqual([]);
  return hardware;
}

const called = (body) => read(`top f module f call { input start: i1 output done: i1 ${body} }`);
const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('\n');

const GCD = called(`
  input arg_a: i64  input arg_b: i64  output result: i64
  register state: i2 = 0  register result: i64 = 0  register b: i64 = 0
  wire done: i1 = eq(state, 2:i2)
  clocked {
    case state {
      [0:i2] { if start { result <= arg_a  b <= arg_b  state <= 1:i2 } }
      [1:i2] {
        if eq(b, 0:i64) { print "gcd %u\\n" (result)  state <= 2:i2 }
        else { if ult(result, b) { result <= b  b <= result } else { result <= sub(result, b) } }
      }
      else { state <= 0:i2 }
    }
  }`);
const gcdOf = (a, b) => ({ inputs: { arg_a: String(a), arg_b: String(b) } });

test('calls give their results, output and cycles', () => {
  const simulation = simulateCalls(GCD, [gcdOf(7, 0), gcdOf(3n << 60n, 2n << 60n)]);
  expect(simulation.finished).toBe(true);
  expect(simulation.calls).toEqual([
    { result: '7', output: 'gcd 7\n', cycles: 2 },
    { result: `${1n << 60n}`, output: `gcd ${1n << 60n}\n`, cycles: 7 },
  ]);
  expect(simulation.contents('b')).toEqual([0n]);
});

test('the cycle limit counts all calls together', () => {
  const calls = [gcdOf(7, 0), gcdOf(3, 2)];
  expect(simulateCalls(GCD, calls, { cycleLimit: 9 }).finished).toBe(true);
  expect(simulateCalls(GCD, calls, { cycleLimit: 8 })).toMatchObject({
    finished: false,
    calls: [{ result: '7' }],
  });
});

test('the waveforms show a change at the edge that makes it', () => {
  const { vcd } = simulateCalls(GCD, [gcdOf(7, 0)], { vcd: true });
  const [, code] = /\$var wire 1 (\S+) done/.exec(vcd);
  const changes = vcd.split('\n#').filter((step) => step.split('\n').includes(`1${code}`));
  expect(changes.map((step) => parseInt(step))).toEqual([15]);
});

test.each([
  ['register done: i1 = 1', 'raises done after reset'],
  [
    'register done: i1 = 0 clocked { if start { done <= 1:i1 } }',
    'holds done high for more than one cycle in call 1',
  ],
  [
    `register done: i1 = 0
     memory m: i8[4] { port 2:i2 write 1:i8 if start  port 2:i2 write 1:i8 if 1:i1 }`,
    "two ports of the memory 'm' write address 2 at clock edge 1",
  ],
])('a fault is reported: %#', (body, message) => {
  expect(() => simulateCalls(called(body), [{ inputs: {} }], { cycleLimit: 9 })).toThrow(message);
});

test('a RAM reads before it writes, and keeps its contents through reset', () => {
  const simulator = new RtlSimulator(
    read(`top m module m {
      input data: i40  register count: i8 = 3
      memory ram: i40[2] = [0, 5] { port 1:i1 read word write data if 1:i1 }
      clocked { count <= 0:i8  count <= add(count, 1:i8) }
    }`),
  );
  simulator.set('data', -1n);
  simulator.step();
  expect([simulator.get('word'), simulator.get('count')]).toEqual([5n, 4n]);
  simulator.reset();
  expect([simulator.get('word'), simulator.get('count')]).toEqual([0n, 3n]);
  expect(simulator.contents('ram')).toEqual([0n, 2n ** 40n - 1n]);
  expect(() => simulator.set('count', 0n)).toThrow("no input 'count'");
});

test('a signal whose reads were left out cannot be looked at', () => {
  const hardware = read('top m module m { memory ram: i8[2] { port 1:i1 read word } }');
  expect(() => new RtlSimulator(hardware, { portsOnly: true }).get('word')).toThrow('portsOnly');
});

test('a chain of 30,000 wires, each used twice, takes neither the stack nor for ever', () => {
  const simulator = new RtlSimulator(
    read(`top m module m { input w0: i32
      ${lines(30_000, (at) => `wire w${at + 1}: i32 = add(and(w${at}, w${at}), 1:i32)`)} }`),
  );
  simulator.set('w0', 5n);
  expect(simulator.get('w30000')).toBe(30_005n);
  simulator.set('w0', 6n);
  expect(simulator.get('w30000')).toBe(30_006n);
});

test('a large case on a computed selector reaches every arm', () => {
  const hardware = called(`output result: i32
    register result: i32 = 0  register count: i32 = 0
    wire done: i1 = eq(count, 1000:i32)
    clocked {
      count <= add(count, 1:i32)
      case xor(count, 1:i32) {
        ${lines(1000, (at) => `[${at}:i32] { result <= add(result, ${at}:i32) }`)}
      }
    }`);
  expect(simulateCalls(hardware, [{ inputs: {} }]).calls[0].result).toBe('499500');
});
