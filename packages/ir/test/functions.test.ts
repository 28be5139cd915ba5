import fc from 'fast-check';
import {
  ARITHMETIC,
  checkProgram,
  COMPARISONS,
  DIVISIONS,
  evaluate,
  Interpreter,
  parseProgram,
  printProgram,
  SHIFTS,
} from '../src';

const SUM = `top sum
memory "two words": i16[2] address 0x18000 = [258, 772] @"a.c":1
memory calls: i32[1]

function sum(%count: i32): i32 @"a.c":3 {
entry:
  %base: i32 = address "two words"() @4:7
  jump loop
loop:
  %i: i32 = phi(entry: 0:i32, loop: %next)
  %total: i32 = phi(entry: 0:i32, loop: %total.1)
  %pointer: i32 = offset(%base, %i)
  %byte: i8 = read align 1(%pointer) @"b.h":5:9
  %wide: i32 = zext(%byte)
  %total.1: i32 = add(%total, %wide)
  %next: i32 = add(%i, 1:i32)
  %more: i1 = ult(%next, %count)
  %show = print "%02x,"(%byte) if %more
  branch(%more) loop, done
done:
  %before: i32 = load calls(0:i1)
  %after: i32 = call bump(%before)
  %keep = store calls(0:i1, %after)
  switch(%after) [3: stop] else return
stop:
  exit(-1:i32)
return:
  return(%total.1)
}

function bump(%value: i32): i32 inline never {
entry:
  %low: i8 = slice from 0(%value)
  %same: i32 = zext(%low)
  %result: i32 = add(%same, 1:i32)
  return(%result)
}
`;

test('the text form reads back as it was', () => {
  const program = parseProgram(SUM);
  expect(checkProgram(program)).toEqual([]);
  expect(printProgram(program)).toBe(SUM);
});

test('the interpreter keeps memories between calls, and profiles them', () => {
  const interpreter = new Interpreter(parseProgram(SUM));
  expect(interpreter.call([4n])).toEqual({
    finished: true,
    result: 10n,
    output: '02,01,04,',
    faults: [],
  });
  expect(interpreter.call([5n]).faults).toEqual([
    { message: 'this access is outside two words', location: { file: 'b.h', line: 5, column: 9 } },
  ]);
  expect(interpreter.call([1n]).result).toBe(0xffffffffn);
  expect(interpreter.contents('calls')).toEqual([3n]);
  expect(interpreter.profile().sum).toEqual({ entry: 3, loop: 10, done: 3, stop: 1, return: 2 });
  expect(interpreter.call([1000n], { limit: 100 }).finished).toBe(false);
});

test.each([
  ['add(%i, 1:i32)', 'add(%i, 1:i16)', 'add cannot make 32 bits from operands of [32, 16] bits'],
  ['add(%i, 1:i32)', 'add(%before, 1:i32)', 'can use %before before it is defined'],
  ['add(%i, 1:i32)', 'add(%j, 1:i32)', '%j is not defined'],
  ['%wide: i32', '%byte: i32', '%byte is defined twice'],
  ['entry: 0:i32, loop: %next', 'loop: %next', 'one input for each of [entry, loop]'],
  ['jump loop', 'jump lop', 'lop, which does not exist'],
  ['[3: stop]', '[]', 'stop cannot be reached'],
  ['[3: stop]', '[3: stop, 3: return]', 'a case appears twice'],
  ['load calls', 'load call', 'there is no memory call'],
  ['call bump', 'call sum', 'recurses'],
  ['(%byte) if %more', '(%byte) if %next', 'a guard must have one bit'],
  ['return(%total.1)', 'return()', 'takes 32 bits, not 0'],
  ['[258, 772]', '[258, 65536]', 'more than 16 bits'],
])('the checker notices %s becoming %s', (good, bad, message) => {
  expect(checkProgram(parseProgram(SUM.replace(good, bad)))[0].message).toContain(message);
});

test('the checker survives any field going missing or wrong', () => {
  const text = JSON.stringify(parseProgram(SUM));
  const fields = [...text.matchAll(/"(\w+)":/g)].filter(
    ([, name]) => !/^(file|line|column|flags|fieldWidth)$/.test(name),
  );
  for (const { index } of fields) {
    const broken = JSON.parse(`${text.slice(0, index + 1)}x${text.slice(index + 1)}`);
    expect([text.slice(index, index + 20), checkProgram(broken).length > 0]).toEqual([
      expect.anything(),
      true,
    ]);
  }
});

test('a syntax error has its line and column', () => {
  expect(() => parseProgram(SUM.replace('1:i32', '256:i8'), { file: 'sum.cir', line: 1 })).toThrow(
    expect.objectContaining({
      message: '256 does not fit in 8 bits',
      location: { file: 'sum.cir', line: 16, column: 24 },
    }),
  );
});

test.each([...ARITHMETIC, ...DIVISIONS, ...SHIFTS, ...COMPARISONS])(
  'compiled %s means what the reference says',
  (operator) => {
    for (const bits of [1, 7, 31, 32, 33, 64, 65]) {
      const width = COMPARISONS.includes(operator) ? 1 : bits;
      const text = `top f function f(%a: i${bits}, %b: i${bits}): i${width} { entry: %r: i${width} = ${operator}(%a, %b) return(%r) }`;
      const interpreter = new Interpreter(parseProgram(text));
      const value = fc
        .oneof(fc.bigInt(-70n, 70n), fc.bigInt(), fc.constant(1n << BigInt(bits - 1)))
        .map((any) => BigInt.asUintN(bits, any));
      fc.assert(
        fc.property(fc.tuple(value, value), (operands) => {
          expect(interpreter.call(operands).result).toBe(
            evaluate({ operator, width, operandWidths: [bits, bits] }, operands),
          );
        }),
        { seed: 1 },
      );
    }
  },
);
