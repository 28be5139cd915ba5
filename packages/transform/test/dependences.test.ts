import { createRandom } from '@cosyra/core';
import { FARTHEST, parseProgram } from '@cosyra/ir';
import { Analysis } from '../src';

const random = createRandom(1, 'dependences');
const PLACES = ['before', 'inside', 'after'];

/** Two loops, of which the inner may start at the outer's counter, with two accesses of 64 words. */
function someNest() {
  const access = () => {
    const place = PLACES[[1, 1, 1, 0, 2][random.integer(0, 4)]];
    return {
      place,
      ofRow: random.integer(-2, 9),
      ofColumn: place === 'inside' ? random.integer(-1, 3) : 0,
      offset: random.integer(0, 20),
    };
  };
  const rows = random.integer(1, 6);
  return {
    rows,
    columns: rows + random.integer(0, 4),
    isTriangle: random.integer(0, 1),
    accesses: [access(), access()],
  };
}

function analyse({ rows, columns, isTriangle, accesses }) {
  const at = (wanted) =>
    accesses
      .map(({ place, ofRow, ofColumn, offset }, n) =>
        place !== wanted
          ? ''
          : `%r${n}: i32 = mul(%i, ${ofRow}:i32) %c${n}: i32 = mul(${place === 'inside' ? '%j' : '%i'}, ${ofColumn}:i32)
          %s${n}: i32 = add(%r${n}, %c${n}) %t${n}: i32 = add(%s${n}, ${offset}:i32)
          %x${n}: i6 = slice from 0(%t${n}) %access${n} = store m(%x${n}, %i)`,
      )
      .join('\n');
  const { functions } = parseProgram(`top f memory m: i32[64] function f() { entry: jump outer
    outer: %i: i32 = phi(entry: 0:i32, latch: %i1) ${at('before')} jump inner
    inner: %j: i32 = phi(outer: ${isTriangle ? '%i' : '0:i32'}, inner: %j1) ${at('inside')}
      %j1: i32 = add(%j, 1:i32) %tj: i1 = slt(%j1, ${columns}:i32) branch(%tj) inner, latch
    latch: ${at('after')} %i1: i32 = add(%i, 1:i32) %ti: i1 = slt(%i1, ${rows}:i32) branch(%ti) outer, end
    end: return() }`);
  const { structure, dependences } = new Analysis(functions[0]);
  return dependences.distance(
    structure.values.definitionOf('access0'),
    structure.values.definitionOf('access1'),
    structure.loops,
  );
}

function enumerate({ rows, columns, isTriangle, accesses }) {
  const runs = [];
  for (let i = 0, iteration = 0; i < rows; i++) {
    const first = isTriangle ? i : 0;
    for (let j = first; j < columns; j++, iteration++) {
      for (const now of PLACES.filter((_, at) => [j === first, true, j === columns - 1][at])) {
        accesses.forEach(({ place, ofRow, ofColumn, offset }, which) => {
          if (place === now)
            runs.push({ which, iteration, word: (ofRow * i + ofColumn * j + offset) & 63 });
        });
      }
    }
  }
  const distances = runs.flatMap((from, at) =>
    runs
      .slice(at + 1)
      .flatMap((to) =>
        from.which === 0 && to.which === 1 && from.word === to.word
          ? to.iteration - from.iteration
          : [],
      ),
  );
  return Math.min(FARTHEST, ...distances);
}

test('a distance is never more than enumeration finds, and mostly the same', () => {
  const nests = Array.from({ length: 1000 }, someNest).map((nest) => ({
    nest,
    proved: analyse(nest),
    real: enumerate(nest),
  }));
  expect(nests.filter(({ proved, real }) => proved > real)).toEqual([]);
  const rectangles = nests.filter(({ nest }) => !nest.isTriangle);
  expect(rectangles.filter(({ real }) => real < FARTHEST).length).toBeGreaterThan(100);
  expect(rectangles.filter(({ proved, real }) => proved === real).length).toBeGreaterThan(
    0.95 * rectangles.length,
  );
});
