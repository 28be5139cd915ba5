import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkDocument, parseDocument } from '@cosyra/picsil';

const stored = readFileSync(join(__dirname, '../../../test/stored/picsil-1.picsil'), 'utf8');

/** Each case spoils the stored design in one place. `^` marks where the finding must point. */
test.each([
  [
    'flow store: shelf -> watch;',
    '^flow store: shelf -> wach;',
    '/lane/:shelf->wach',
    "did you mean 'watch'",
  ],
  ['flow gain: link -> add;', '^flow gain: add -> link;', '/lane/gain:add->link', 'only goes in'],
  ['flow gain: link -> add;', '', '/lane/link:gain', 'out of balance'],
  [
    'flow gain: link -> add;',
    '^flow loss: link -> add;',
    '/lane/loss:link->add',
    "has no flow 'loss'",
  ],
  [
    'flow totals: link <-> shelf;',
    'flow totals: link -> shelf;',
    '/lane/:shelf->add',
    'does not allow this access',
  ],
  ['flow discrete BYTE extra', '^flow discrete extra', '/extra:feed->merge', 'needs a type'],
  [
    'flow discrete BYTE extra',
    'flow discrete ^BITE extra',
    '/extra:feed->merge',
    "did you mean 'BYTE'",
  ],
  ['flow discrete BYTE extra', 'flow discrete boolean extra', '/merge', 'must have one type'],
  [
    'flow discrete BYTE extra',
    '^flow continuous BYTE extra',
    '/extra:feed->merge',
    'takes no continuous flow',
  ],
  [
    'flow event fed: feed -> control',
    '^flow event fed: control -> feed',
    '/fed:control->feed',
    'cannot receive a discrete event',
  ],
  [
    'flow shared continuous signed',
    '^flow shared continuous',
    '/gain:gains->lane',
    'must have one type',
  ],
  ['connector shelf;', 'connector shelf; ^entity e;', '/lane/e', 'root diagram only'],
  ['connector gains;', 'connector gains; ^process p;', '/p', 'needs a body or a diagram'],
  [
    'connector gains;',
    'connector gains; ^store { BYTE } s; flow store: s -> feed;',
    '/s',
    'is a ROM',
  ],
  ['{ 1, 2, 3 }', '{ 1, 2, 3, ^4 }', '/totals', 'room for 3'],
  ['{ 1, 2, 3 }', '{ LANES, ^256 }', '/totals', 'does not fit'],
  [
    'state resting { off lane, feed; }',
    '^state resting { off lane; }',
    '/state:resting',
    'off for feed',
  ],
  ['reset -> resting;', '', '/control', 'needs a first state'],
  [
    'feeding -> draining;',
    '^feeding -> draining; feeding -> resting: go;',
    '/transition:feeding->draining',
    'must be the only one',
  ],
  [
    'working -> resting: fed',
    '^working -> feeding: fed; working -> resting: fed',
    '/transition:working->feeding:fed',
    'two transitions',
  ],
  ['go & !fed', 'go & !^busy', '/equation:wanted', "no event flow 'busy' enters"],
  ['done & !busy', '!done', '/equation:finish', 'only a continuous one'],
  ['lock(outgoing, result);', '', '/lane/add', 'without a lock'],
  ['lock(outgoing, result);', 'lock(outgoing, ^extra);', '/lane/add', 'an output of the router'],
  ['send(outgoing, sum);', 'sum = LANES + ^some;', '/lane/add', "'some' is no variable"],
  ['send(outgoing, sum);', 'if (^sum) ;', '/lane/add', 'one bit, not 8'],
  ['send(outgoing, sum);', 'sum = ^sum{8};', '/lane/add', 'bits 0 to 7'],
  ['send(outgoing, sum);', 'write(^gain, 1);', '/lane/add', 'only comes in'],
  ['send(outgoing, sum);', 'send(^outgoing{0}, 1);', '/lane/add', 'a whole discrete flow'],
  ['send(outgoing, sum);', 'receive(port\\sample, ^sum{0:3});', '/lane/add', 'carries 8 bits'],
  ['send(outgoing, sum);', 'parbegin sum = 1; ^sum{2} = 0; parend', '/lane/add', 'two statements'],
  ['send(outgoing, sum);', 'int i; if (sum{0}) ^i = 1;', '/lane/add', 'cannot change here'],
  ['send(outgoing, sum);', '^break;', '/lane/add', 'must be in a loop'],
  ['send(outgoing, sum);', 'sum = sum^++;', '/lane/add', "expected ';'"],
  ['stread(totals[n]){0}', 'stread(totals[^3])', '/lane/watch', 'outside 0 to 2'],
  ['write(port\\flags\\odd_2, 1)', 'stwrite(^totals[0], 1)', '/lane/watch', 'is only read'],
  ['/* within it */', 'procedure report(e) out event e; { ^report(e); }', 'appendix', 'recurses'],
  ['/* within it */', 'procedure report(e) in event e; { }', '/feed', 'only goes out'],
])('%s as %s', (old, marked, id, message) => {
  const text = stored.replace(old, () => marked);
  const { document, places } = parseDocument(text.replace('^', ''));
  const found = checkDocument(document, { places }).find((each) => each.id === id);
  expect(found).toMatchObject({
    severity: 'error',
    message: expect.stringContaining(message),
    location: { line: expect.any(Number) },
  });
  const before = text.split('^')[0].split('\n');
  if (text.includes('^'))
    expect(found.location).toMatchObject({ line: before.length, column: before.at(-1).length + 1 });
});

test('a fault in a text has its place in that text, and in the printed file', () => {
  const { document } = parseDocument('picsil 1; design d; process p {\n  x = 1;\n}');
  expect(checkDocument(document)).toMatchObject([
    { id: '/p', within: { field: 'body', line: 2, column: 3 }, location: { line: 5, column: 3 } },
  ]);
});
