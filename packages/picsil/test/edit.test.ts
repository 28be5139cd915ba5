import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as picsil from '@cosyra/picsil';

const { checkDocument, parseDocument, printDocument } = picsil;
const text = readFileSync(join(__dirname, '../../../test/stored/picsil-1.picsil'), 'utf8');
const stored = parseDocument(text).document;
const linksOf = (document, id) =>
  picsil
    .visibleLinks(picsil.levelAt(document, id))
    .map(({ name, kind, direction }) => `${name} ${kind} ${direction}`);

/** Applies edits in turn. Each result must survive saving. */
function edited(start, ...edits) {
  return edits.reduce((document, [name, ...rest]) => {
    const next = picsil[name](document, ...rest).document;
    expect(parseDocument(printDocument(next)).document).toEqual(next);
    return next;
  }, start);
}

afterEach(() => expect(printDocument(stored)).toBe(text));

const nested = () =>
  edited(
    picsil.createDocument('drawn'),
    ['addNode', '/', 'entity', 'world'],
    ['addNode', '/', 'process', 'a'],
    ['addFlow', '/', { kind: 'discrete', name: 'x', from: 'world', to: 'a' }],
    ['setText', '/x:world->a', 'type', 'boolean{0:3}'],
    ['setText', '/a', 'body', 'seqbegin\n  receive(x);\nseqend'],
    ['decompose', '/a'],
    ['decompose', '/a/a'],
    ['place', { '/a/a/link:x': { at: [15, 30] }, '/a/a/a': { at: [90, 30] } }],
  );

test('a design can be drawn from nothing', () => {
  const document = edited(
    nested(),
    ['addNode', '/', 'controller', 'c'],
    ['addState', '/', 'first'],
    ['addState', '/', 'inner', 'first'],
    ['addNode', '/', 'process', 'b'],
    ['setText', '/b', 'body', '{ report(e); }'],
    ['addFlow', '/', { kind: 'event', name: 'e', from: 'b', to: 'c' }],
    ['setActivation', '/state:inner', 'b', 'once'],
    ['addEquation', '/', { kind: 'event', name: 'ended', expression: 'e' }],
    ['addTransition', '/', { from: 'inner', to: 'first' }],
    ['changeTransition', '/transition:inner->first', { event: 'ended' }],
    ['configureNode', '/b', { aborts: true }],
  );
  expect(checkDocument(document)).toEqual([]);
  expect(picsil.addressOf(document, '/a/a/a')).toBe('0.1.1.1');
});

test('name, kind and direction reach all levels, from any of them', () => {
  const document = edited(
    nested(),
    ['rename', '/a/a/x:link->a', 'y'],
    ['setKind', '/a/y:link->a', 'continuous'],
    ['setDirection', '/a/a/y:link->a', 'reverse'],
    ['rename', '/a', 'top'],
  );
  expect(linksOf(document, '/top/a')).toEqual(['y continuous out']);
  expect(picsil.diagramAt(document, '/top/a')).toMatchObject({
    flows: [{ name: 'y', from: 'a', to: 'link' }],
    nodes: [{ body: expect.stringContaining('receive(y)') }],
  });
  expect(document.layout.shapes).toEqual({
    '/top/a/link:y': { at: [15, 30] },
    '/top/a/a': { at: [90, 30] },
  });
});

test.each([
  [[['deleteObject', '/x:world->a']]],
  [[['deleteObject', '/world']]],
  [
    [
      ['addNode', '/', 'process', 'b'],
      ['reattach', '/x:world->a', 'to', 'b'],
    ],
  ],
])('%j removes the link and its flows in all descendants', (edits) => {
  const document = edited(nested(), ...edits);
  for (const id of ['/a', '/a/a'])
    expect([linksOf(document, id), picsil.diagramAt(document, id).flows]).toEqual([[], []]);
  expect(Object.keys(document.layout.shapes)).toEqual(['/a/a/a']);
});

test('a group link expands into its members', () => {
  const grouped = edited(
    nested(),
    ['setKind', '/x:world->a', 'group'],
    ['addMember', '/x:world->a', { name: 'go', arrow: '->', kind: 'continuous-event' }],
    ['addMember', '/x:world->a', { name: 'back', arrow: '<-', kind: 'discrete', type: 'boolean' }],
    ['setText', '/a/a/a', 'body', '{ send(x\\back, x\\go); }'],
  );
  const document = edited(grouped, ['expandLink', '/a', 'x']);
  expect([linksOf(grouped, '/a'), linksOf(document, '/a')]).toEqual([
    ['x group in'],
    ['x\\go continuous-event in', 'x\\back discrete out'],
  ]);
  expect(checkDocument(document)).toEqual([]);
});

test.each(
  picsil
    .entriesOf(stored)
    .filter(({ kind }) => kind !== 'transition')
    .map(({ id }) => id),
)('renaming %s leaves the design sound, and deleting it leaves no dangling name', (id) => {
  const renamed = edited(stored, ['rename', id, 'another']);
  expect(checkDocument(renamed)).toEqual([]);
  expect(Object.keys(renamed.layout.shapes)).toHaveLength(6);
  const messages = checkDocument(edited(stored, ['deleteObject', id])).map(
    ({ message }) => message,
  );
  expect(messages.join()).not.toMatch(/has no (node|flow '|process)|no state|no process/);
});

test.each([
  [['addNode', '/', 'store', 'feed'], 'already'],
  [['addNode', '/', 'process', '<b>'], 'not a name'],
  [['addNode', '/lane', 'entity', 'e'], 'root diagram only'],
  [
    ['addFlow', '/', { kind: 'discrete', name: 'x', from: 'feed', to: 'control' }],
    'takes no discrete',
  ],
  [['rename', '/extra:feed->merge', 'fed'], 'of that name already'],
  [['setKind', '/extra:feed->merge', 'continuous'], 'takes no continuous'],
  [['deleteObject', '/lane/link:gain'], 'detached from the parent'],
])('%j is refused', (edit, message) => expect(() => edited(stored, edit)).toThrow(message));

test('only valid kinds are offered', () => {
  expect(picsil.allowedKinds(stored, '/', 'totals', 'feed')).toEqual(['store']);
  expect(picsil.allowedKinds(stored, '/', 'control', 'feed')).toEqual([
    'group',
    'continuous-event',
  ]);
});

test('a process that is made primitive loses its levels and their geometry', () => {
  const document = edited(nested(), ['makePrimitive', '/a']);
  expect(document.root.nodes[1]).toEqual({ kind: 'process', name: 'a' });
  expect(document.layout.shapes).toEqual({});
});

test('a copy has its own store, in its bodies and below', () => {
  const start = edited(
    picsil.createDocument('drawn'),
    ['addNode', '/', 'store', 'words'],
    ['setText', '/words', 'type', 'boolean [2]'],
    ['addNode', '/', 'process', 'a'],
    ['addFlow', '/', { kind: 'store', from: 'a', to: 'words' }],
    ['setText', '/a', 'body', 'seqbegin stwrite(words[0], 1); seqend'],
    ['decompose', '/a'],
    ['place', { '/a': { at: [15, 30] }, '/a/link:words': { at: [0, 45] } }],
  );
  const document = edited(start, ['copyNodes', '/', start, ['/words', '/a'], [150, 0]]);
  expect(checkDocument(document)).toEqual([]);
  expect(picsil.entryAt(document, '/a1/a').object.body).toContain('words1[0]');
  expect(document.layout.shapes).toEqual({
    ...start.layout.shapes,
    '/a1': { at: [165, 30] },
    '/a1/link:words1': { at: [0, 45] },
  });
});

test('a preferred transition passes the one before it from its own state', () => {
  const document = edited(
    nested(),
    ['addNode', '/', 'controller', 'c'],
    ['addState', '/', 's'],
    ['addState', '/', 't'],
    ...[
      ['s', 'e'],
      ['t', 'f'],
      ['s', 'g'],
    ].map(([from, event]) => ['addTransition', '/', { from, to: 't', event }]),
    ['preferTransition', '/transition:s->t:g'],
  );
  expect(document.root.controller.transitions.map(({ event }) => event)).toEqual([
    undefined,
    'g',
    'e',
    'f',
  ]);
  expect(() => picsil.preferTransition(document, '/transition:s->t:g')).toThrow(/first/);
});

test('a member becomes an array in the links below', () => {
  const document = edited(
    nested(),
    ['addFlow', '/', { kind: 'group', name: 'g', from: 'world', to: 'a' }],
    ['addMember', '/g:world->a', { name: 'm', arrow: '->', kind: 'continuous-event' }],
    ['setRange', '/g:world->a\\m', { first: 1, last: 2 }],
    ['expandLink', '/a', 'g\\m'],
  );
  expect(linksOf(document, '/a').slice(1)).toEqual([
    'g\\m_1 continuous-event in',
    'g\\m_2 continuous-event in',
  ]);
});
