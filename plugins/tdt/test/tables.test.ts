import { run } from '@cosyra/testkit';
import { TableBuilder } from '../src/build';
import { findKernels, termsOfKernel } from '../src/kernels';

/** Each column as `state tests: actions -> next`, where `a1` stands for the action `a1 = 1`. */
async function columnsOf(body, mostColumns = 32, change = (table) => table) {
  const text = `procedure p() [ boolean c, c1, c2, c3, e, f, a, a1, a2, a3, a4, a5; ${body.replace(/\b(a\d?);/g, '$1 = 1;')} ]`;
  const { processes } = (await run(['read'], { path: 'p.hc', text })).design;
  const builder = new TableBuilder(processes, processes.behaviours[0], mostColumns);
  return change(builder.whole(), builder.merger).columns.map(({ state, tests, deeds, next }) => {
    const conditions = [...tests].map(([label, value]) => (value ? label : `${label}'`));
    const actions = deeds.map((set) => set.map(({ label }) => label.replace(' = 1', '')).join('|'));
    return [state, ...conditions, ':', ...actions, next && `-> ${next}`].filter(Boolean).join(' ');
  });
}

test.each([
  ['2.3', 'while (c) a;', ['lp c : a -> lp', "lp c' : -> exit"]],
  [
    '2.5',
    'if (c1) [ if (c2) a3; else if (c3) a4; else a5; ] else a2;',
    ['c1 c2 : a3', "c1 c2' c3 : a4", "c1 c2' c3' : a5", "c1' : a2"],
  ],
  [
    '2.6',
    '{ if (c1) a1; if (c1) ; else if (c2) a3; else a2; }',
    ['c1 : a1', "c1' c2 : a3", "c1' c2' : a2"],
  ],
  ['2.7', 'if (c1) a1; else a2; a3;', ['c1 : a1 a3', "c1' : a2 a3"]],
  [
    '2.8',
    'c = e > f; if (c) a2; else a3;',
    ['ini : c = f < e -> br', 'br c : a2 -> exit', "br c' : a3 -> exit"],
  ],
  ['2.9', 'a1; while (c) a2;', ['ini : a1 -> lp', 'lp c : a2 -> lp', "lp c' : -> exit"]],
  ['of parallel tables', '< if (c) c = 0; if (c) a1; >', ['c : c = 0|a1', "c' :"]],
  ['of a needless test', 'if (c1) [ if (c2) a1; else a1; ]', ['c1 : a1', "c1' :"]],
])('the table of example %s', async (_, body, columns) => {
  expect(await columnsOf(body)).toEqual(columns);
});

test('an order moves into the control table by a state', async () => {
  expect(
    await columnsOf('if (c1) [ a1; a2; ] else a3;', 32, (table, merger) => merger.serialise(table)),
  ).toEqual(['ini c1 : a1 -> s', 's : a2 -> exit', "ini c1' : a3 -> exit"]);
});

test('independent conditions do not multiply past the budget', async () => {
  const tests = Array.from({ length: 40 }, (_, at) => `if (wide[${at}]) out${at % 2} = wide;`).join(
    ' ',
  );
  expect(
    (await columnsOf(`boolean wide[40], out0[40], out1[40]; ${tests}`, 16)).length,
  ).toBeLessThan(200);
});

describe('the kernels of example 2.11', () => {
  const kernelsOf = (expression) => {
    const sum = expression.split(' + ').map((product) => product.split(' '));
    const byTerms = new Map();
    for (const kernel of findKernels(sum)) {
      const terms = termsOfKernel(kernel, sum).join(' + ');
      byTerms.set(terms, [...(byTerms.get(terms) ?? []), kernel.coKernel.toSorted().join(' ')]);
    }
    return {
      count: byTerms.size,
      repeated: Object.fromEntries([...byTerms].filter(([, coKernels]) => coKernels.length > 1)),
    };
  };

  test('do not repeat with one state bit', () => {
    expect(kernelsOf("S' c1 a1 + S c1 a2 a3 + S' c1' c2 a1 + S c1' c2 a2 + c1' c2' a3")).toEqual({
      count: 7,
      repeated: {},
    });
  });

  test('do with a second', () => {
    const { count, repeated } = kernelsOf(
      "S' S1' c1 a1 + S S1' c1 a2 + S S1 a3 + S' c1' c2 a1 + S c1' c2 a2 + c1' c2' a3",
    );
    expect([count, Object.keys(repeated).length, repeated["S a2 + S' a1"]]).toEqual([
      6,
      2,
      ["S1' c1", "c1' c2"],
    ]);
  });
});
