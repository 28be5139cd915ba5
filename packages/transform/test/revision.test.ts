import { constant, copyCode } from '@cosyra/ir';
import { Analysis, tidy } from '../src';
import { revisionOf } from '../src/analysis/revision';

function lookUp() {
  const operations = [
    { id: 'word', opcode: 'load', width: 8, operands: ['index'], memory: 'table' },
    { id: 'sum', opcode: 'add', width: 8, operands: ['word', constant(8, 1)] },
  ];
  const terminator = { kind: 'return', operand: 'sum', targets: [] };
  return {
    name: 'f',
    parameters: [{ id: 'index', width: 1 }],
    resultWidth: 8,
    blocks: [{ label: 'entry', phis: [], operations, terminator }],
  };
}

const tableOf = (...contents) =>
  new Map([['table', { name: 'table', width: 8, depth: 2, contents }]]);

test.each([
  ['a constant', ({ operations }) => (operations[1].operands[1].value = '2')],
  ['an opcode', ({ operations }) => (operations[1].opcode = 'sub')],
  ['a memory', ({ operations }) => (operations[0].memory = 'other')],
  ['the order', ({ operations }) => operations.reverse()],
  ['the result', ({ terminator }) => (terminator.operand = 'word')],
  ['a tick', (block) => (block.tick = 'strict')],
])('a change of %s makes a new revision, and an equal copy does not', (_, change) => {
  const func = lookUp();
  const revision = revisionOf(func);
  func.blocks = copyCode(func.blocks);
  expect(revisionOf(func)).toBe(revision);
  change(func.blocks[0]);
  expect(revisionOf(func)).not.toBe(revision);
});

test('a function that was tidy is tidied again after a change', () => {
  const func = lookUp();
  tidy(func);
  func.blocks[0].operations[1].operands[1] = constant(8, 0);
  tidy(func);
  expect(func.blocks[0].terminator.operand).toBe('word');
});

test('ranges follow changes of the function and of its tables', () => {
  const func = lookUp();
  const sums = (tables) => new Analysis(func, tables).ranges.of('sum').members;
  const tables = tableOf('3', '5');
  expect(sums(tables)).toEqual([4n, 6n]);
  func.blocks[0].operations[1].opcode = 'sub';
  expect(sums(tables)).toEqual([2n, 4n]);
  expect(sums(tableOf('7', '9'))).toEqual([6n, 8n]);
  expect(sums(new Map())).toBeUndefined();
});
