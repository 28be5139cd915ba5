import { createRandom } from '@cosyra/core';
import {
  ARITHMETIC,
  Builder,
  checkProgram,
  COMPARISONS,
  constant,
  DIVISIONS,
  Interpreter,
  printProgram,
  SHIFTS,
  ValueTable,
} from '@cosyra/ir';
import { simplifyFunction } from '@cosyra/transform';

/** Narrow values and recent operands make the patterns that the rules look for common. */
function randomProgram(random) {
  const pick = (choices) => choices[random.integer(0, choices.length - 1)];
  const block = { label: 'entry', phis: [], operations: [], terminator: undefined };
  const func = {
    name: 'f',
    parameters: [
      { id: 'a', width: 4 },
      { id: 'b', width: 3 },
    ],
    resultWidth: 0,
    blocks: [block],
  };
  const builder = new Builder(new ValueTable(func), block.operations);
  const pool = ['a', 'b'];
  const any = () => pick(random.integer(0, 2) ? pool.slice(-3) : pool);
  const sized = (width) =>
    random.integer(0, 2)
      ? builder.resize(any(), width, pick(['zext', 'sext']))
      : constant(width, pick([0, 1, -1, 2, 3, 4, random.integer(0, 255)]));
  const emit = (opcode, width, operands) => builder.emit({ opcode, width, operands });
  const makers = [
    (width) =>
      emit(pick([...ARITHMETIC, 'and', 'or', ...DIVISIONS]), width, [sized(width), sized(width)]),
    (width) => emit(pick(SHIFTS), width, [sized(width), sized(random.integer(1, 4))]),
    (width) => emit(pick(COMPARISONS), 1, [sized(width), sized(width)]),
    (width) => emit('select', width, [sized(1), sized(width), sized(width)]),
    (width) => emit('not', width, [sized(width)]),
    (width) => builder.concat([sized(width), sized(random.integer(1, 3))]),
    (_, value = any()) => {
      const low = random.integer(0, builder.widthOf(value) - 1);
      return builder.slice(value, low, random.integer(1, builder.widthOf(value) - low));
    },
  ];
  while (pool.length < 24)
    pool.push(pick(makers)(pick([1, 1, 2, 4, 4, 6, builder.widthOf(pool.at(-1))])));
  const operand = builder.concat(pool);
  block.terminator = { kind: 'return', operand, targets: [] };
  func.resultWidth = builder.widthOf(operand);
  return { top: 'f', memories: [], functions: [func] };
}

function truthTable(program) {
  const interpreter = new Interpreter(program);
  return Array.from(
    { length: 128 },
    (_, bits) => `${interpreter.call([BigInt(bits >> 3), BigInt(bits & 7)]).result}`,
  ).join();
}

test('simplifying never changes a truth table', () => {
  const random = createRandom(1, 'test');
  for (let round = 0; round < 1500; round++) {
    const program = randomProgram(random);
    const [text, table] = [printProgram(program), truthTable(program)];
    simplifyFunction(program.functions[0]);
    expect({ text, problems: checkProgram(program), table: truthTable(program) }).toEqual({
      text,
      problems: [],
      table,
    });
  }
});
