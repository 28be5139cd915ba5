import { checkHardware, emptyDesign, InputError, parseHardware, VIEWS } from '@cosyra/ir';

const parse = (text) => parseHardware(text, { file: 'test.cir', line: 1 });
const messages = (problems) => problems.map((problem) => problem.message).join('\n');
const WIRE_THROUGH =
  'module inner { input a: i8 output y: i8 wire y: i8 = mul(a, a) register r: i3 = 0 }';
const inModule = (body) => parse(`top m module m { input x: i8 ${body} } ${WIRE_THROUGH}`);

test.each([
  ['register x: i8 = 0', "the name 'x' is used twice"],
  ['output y: i8', "no wire or register drives the output 'y'"],
  ['output y: i4 wire y: i8 = x', "the driver of 'y' has 8 bits where 4 are needed"],
  ['register r: i2 = 4', '4 does not fit in 2 bits'],
  ['wire y: i8 = udiv(x, x)', 'udiv is not combinational'],
  ['wire a: i8 = not(b) wire b: i8 = a', "'a' reads 'b' reads 'a'"],
  ['instance u: inner { input a = z output y -> z: i8 }', "'z' reads 'u.y' reads 'u.a' reads 'z'"],
  ['instance u: inner {}', "the input 'a' has no value"],
  ['instance u: iner {}', "there is no module 'iner'; did you mean 'inner'?"],
  ['instance u: m { input x = x }', "the instances within the module 'm' nest without end"],
  ['memory r: i8[2] = [1, 2, 3] {}', '3 words do not fit a depth of 2'],
  ['memory r: i8[2] { port x }', 'the address has 8 bits where 1 are needed'],
  ['clocked { x <= x }', "there is no register 'x'"],
  ['clocked { if x {} }', 'a condition has 8 bits where 1 are needed'],
  ['clocked { case x { [1:i8] {} [1:i8] {} } }', 'the label 1 appears twice'],
  ['clocked { print "%f" (x) }', "'%f' needs an operand of 64 bits"],
])('the checker refuses %s', (body, message) => {
  expect(messages(checkHardware(inModule(body)))).toContain(message);
});

test('the checker holds a module to the call protocol', () => {
  const problems = checkHardware(parse('top m module m call { input start: i1 }'));
  expect(messages(problems)).toContain("needs a one-bit output 'done'");
});

test('damage to any field gives a message, and never a crash', () => {
  const hardware = inModule(`constant A: i8 = 1 register r: i8 = 0
    memory ram: i8[256] = [1] { port x read w write r if eq(x, #A) }
    instance u: inner { input a = w output y -> z: i8 }
    wire c: i8 = choice x { [#A] => z, else => slice i8 from 0(concat(x, x)) }
    clocked { case x { [#A] { if eq(c, r) { r <= c } else { print "%d" (c) } } } }`);
  const damage = (holder) => {
    for (const [key, value] of Object.entries(holder)) {
      holder[key] = null;
      expect(checkHardware(hardware)).not.toEqual([]);
      holder[key] = value;
      if (typeof value === 'object') damage(value);
    }
  };
  damage(hardware);
  expect(checkHardware(hardware)).toEqual([]);
});

test.each([
  ['wire y: i8 = xx', "there is no signal 'xx'; did you mean 'x'?", 14],
  ['wire y: i8 = ad(x, x)', "there is no operator 'ad'", 14],
  ['wire y: i4 = x', 'this has 8 bits, not 4', 14],
  ['wire y: i8 = add(x, 1:i4)', 'add cannot make 8 bits from operands of [8, 4] bits', 14],
  ['memory r: i8[3] {}', 'the depth must be a power of two', 14],
  ['clocked { print "%s" (x) }', "'%s' is not a conversion", 17],
])('the parser locates the fault in %s', (body, message, column) => {
  expect(() => inModule(`\n${body}`)).toThrow(InputError);
  expect(() => inModule(`\n${body}`)).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(message),
      location: { file: 'test.cir', line: 2, column },
    }),
  );
});

test('the measures count a module once for each instance', () => {
  const hardware = inModule(`memory ram: i8[4] {} wire a: i8 = add(x, x) wire b: i8 = add(x, x)
    instance u: inner { input a = x } instance v: inner { input a = x }`);
  expect(VIEWS.hardware.measure(hardware)).toEqual({
    registerBits: 6,
    memories: 1,
    memoryBits: 32,
    multipliers: 2,
    adders: 1,
  });
});

describe('a verification', () => {
  const hardware = parse(`top f module f call {
    input start: i1 input arg_x: i8 output done: i1 register done: i1 = 0 memory ram: i8[2] {} }`);
  const design = { ...emptyDesign('f'), hardware };
  const call = { inputs: { arg_x: '1' }, result: '0', output: '', cycles: 4 };
  const sound = {
    stimuli: 'seed',
    calls: [call, call],
    finalContents: {},
    simulators: ['built-in'],
  };

  test('has cycles only once a simulator has agreed', () => {
    expect(VIEWS.verification.check(sound, design)).toEqual([]);
    expect(VIEWS.verification.measure(sound, design)).toEqual({ cycles: 8 });
    expect(VIEWS.verification.measure({ ...sound, simulators: [] }, design)).toEqual({});
  });

  test.each([
    [{ calls: [{ ...call, inputs: { arg_y: '1' } }] }, "did you mean 'arg_x'?"],
    [{ calls: [{ ...call, inputs: { arg_x: '256' } }] }, 'exceeds 8 bits'],
    [{ calls: [{ ...call, cycles: undefined }] }, 'each call needs its cycles'],
    [{ finalContents: { ram: ['1', '2', '3'] } }, "3 words for 'ram', which holds 2"],
    [{ stimuli: 'luck' }, 'must be one of none, main, seed'],
  ])('is refused with %j', (change, message) => {
    expect(messages(VIEWS.verification.check({ ...sound, ...change }, design))).toContain(message);
  });
});
