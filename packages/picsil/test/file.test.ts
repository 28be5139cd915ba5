import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as picsil from '@cosyra/picsil';
import fc from 'fast-check';

const { checkDocument, parseDocument, printDocument, setText } = picsil;
const ROOT = join(__dirname, '..', '..', '..');
const STORED = join(ROOT, 'test', 'stored', 'picsil-1.picsil');
const EXAMPLES = join(ROOT, 'examples', 'picsil');
const files = readdirSync(EXAMPLES)
  .filter((name) => name.endsWith('.picsil'))
  .map((name) => join(EXAMPLES, name));
const stored = readFileSync(STORED, 'utf8');

test.each([STORED, ...files])('%s is sound, and prints as it was written', (path) => {
  const text = readFileSync(path, 'utf8');
  const { document, places } = parseDocument(text, path);
  expect(checkDocument(document, { places })).toEqual([]);
  expect(printDocument(document)).toBe(text);
});

test.each(files)('%s places every node, link and state, and beyond those only bends', (path) => {
  const { document } = parseDocument(readFileSync(path, 'utf8'));
  const drawn = picsil.diagramsIn(document.root).flatMap(({ id, diagram }) => [
    ...picsil
      .entriesIn(diagram, id)
      .filter(({ kind }) => kind === 'node' || kind === 'state')
      .map((entry) => entry.id),
    ...picsil.visibleLinks(picsil.levelAt(document, id)).map(({ name }) => picsil.linkId(id, name)),
    ...(diagram.controller ? [picsil.stateId(id, 'reset')] : []),
  ]);
  const { shapes } = document.layout;
  const bent = picsil
    .entriesOf(document)
    .filter(({ kind, id }) => kind === 'flow' && shapes[id]?.via);
  expect(Object.keys(shapes).sort()).toEqual([...drawn, ...bent.map(({ id }) => id)].sort());
});

test('a comment survives wherever it stands', () => {
  const gaps = [...stored.matchAll(/[ \n](?=\S)/g)]
    .map(({ index }) => index)
    .filter((_, at) => at % 3 === 0);
  for (const at of gaps.filter(
    (index) => !/\/\/|\/\*|#/.test(stored.slice(stored.lastIndexOf('\n', index - 1) + 1, index)),
  )) {
    const printed = printDocument(
      parseDocument(`${stored.slice(0, at)} /* new\n one */ ${stored.slice(at)}`).document,
    );
    expect(printed.replace(/\s+/g, ' ')).toContain('/* new one */');
    expect(printed.match(/\/\//g)).toHaveLength(stored.match(/\/\//g).length);
    expect(printDocument(parseDocument(printed).document)).toBe(printed);
  }
});

test('any text, however unfinished, is saved and comes back', () => {
  const { document } = parseDocument(stored);
  const pieces = [
    'begin',
    'end',
    '{',
    '}',
    ';',
    '/*',
    '*/',
    '//',
    '"',
    '\\',
    '\n',
    ' ',
    'x',
    'event',
    '#',
    '<',
    '(',
    ':',
    'é',
  ];
  const texts = [
    ['/feed', 'body'],
    ['appendix', 'text'],
    ['/totals', 'contents'],
    ['/totals', 'type'],
    ['/extra:feed->merge', 'type'],
    ['/equation:wanted', 'expression'],
  ];
  const unindented = (data) => JSON.parse(JSON.stringify(data).replace(/\\n +/g, '\\n'));
  fc.assert(
    fc.property(
      fc.constantFrom(...texts),
      fc.array(fc.constantFrom(...pieces), { maxLength: 7 }),
      ([id, field], parts) => {
        const edited = setText(document, id, field, parts.join('')).document;
        expect(unindented(parseDocument(printDocument(edited)).document)).toEqual(
          unindented(edited),
        );
        checkDocument(edited);
      },
    ),
    { seed: 1, numRuns: 150 },
  );
});

test("the thesis's spellings are read, and printed in one form", () => {
  const { document } = parseDocument(`PICSIL 1; Design d; Entity e;\r
    Process 0.1 : p SeqBegin boolean<0:7> x; receive(x, a); write b = x; SeqEnd
    Flow Discrete boolean(0:7) a: p <- e; flow continuous boolean<0:7>b: p -> e;`);
  expect(checkDocument(document)).toEqual([]);
  expect(printDocument(document)).toContain('flow discrete boolean(0:7) a: e -> p;');
  expect(picsil.printDictionary(document)).toContain('process 0.1 : p\nSeqBegin');
});

test.each([
  ['', "1:1 expected 'picsil 1;'"],
  ['picsil 2;', '1:8 this file has format 2'],
  ['picsil 1; design d;\nprocess p begin seqend', "2:11 this 'begin' has no 'end'"],
  ['picsil 1; design d;\nentity store;', "2:8 'store' is a keyword"],
  ['picsil 1; design d;\nflow x: a -> b;', '2:1 this flow needs a kind'],
  ['picsil 1; design d;\n#define A 1', '2:1 a directive belongs in the appendix'],
])('%j is refused', (text, message) => {
  const describe = () => {
    try {
      return parseDocument(text);
    } catch ({ location, message }) {
      return `${location.line}:${location.column} ${message}`;
    }
  };
  expect(describe()).toContain(message);
});

test('the package loads no module of Node', () => {
  const sources = new Set([join(__dirname, '..', 'src', 'index.ts')]);
  const outside = new Set();
  for (const path of sources)
    for (const [, name] of readFileSync(path, 'utf8').matchAll(
      /^(?:import|export) (?!type )[^;]*?from '(.*)';/gm,
    )) {
      if (name === '@cosyra/ir/portable')
        sources.add(join(ROOT, 'packages', 'ir', 'src', 'portable.ts'));
      else if (name.startsWith('.')) sources.add(join(dirname(path), `${name}.ts`));
      else outside.add(name);
    }
  expect([...outside]).toEqual(['fastest-levenshtein']);
});
