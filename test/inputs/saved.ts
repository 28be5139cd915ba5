/** Files as people save them give what the clean file gives. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatMessage } from '@cosyra/core';
import { encode } from 'iconv-lite';
import { scratch } from '../command';
import { SUBJECTS } from './readers';

const crLf = (text) => text.replaceAll('\n', '\r\n');

/** Each is several habits at once, since a run costs more than a variant. */
const ENCODINGS = {
  'a byte-order mark and CR LF': (text) => `\uFEFF${crLf(text)}`,
  'UTF-16 and no last line end': (text) =>
    encode(crLf(text.trimEnd()), 'utf-16le', { addBOM: true }),
};

const COMMENTS = { '//': '.c .dot', '--': '.vhd', '#': '.yaml .stg .tgff .app .pat .pcf .tsv' };

function commentFor(extension) {
  if (['.hc', '.sil'].includes(extension)) return '/* café € */\n';
  if (['.xml', '.gxl'].includes(extension)) return '<!-- café € -->\n';
  const [opening] =
    Object.entries(COMMENTS).find(([, all]) => all.split(' ').includes(extension)) ?? [];
  return opening ? `${opening} café €\n` : '';
}

const printed = (rows, delimiter) => rows.map((row) => `${row.join(delimiter)}\n`).join('');
const withCommas = (rows) =>
  rows.map((row) => row.map((cell) => cell.replace(/^(\d+)\.(\d+)$/, '$1,$2')));

const LAYOUTS = {
  commas: (rows) => printed(rows, ','),
  tabs: (rows) => printed(rows, '\t'),
  'semicolons and decimal commas': (rows) => printed(withCommas(rows), ';'),
  "Excel's sep= line": (rows) => `sep=;\n${printed(withCommas(rows), ';')}`,
  'quotes around every cell': (rows) =>
    printed(
      rows.map((row) => row.map((cell) => `"${cell}"`)),
      ',',
    ),
  'reordered columns': (rows) =>
    printed(
      rows.map((row) => row.toReversed()),
      ',',
    ),
  'headings in capitals': ([header, ...rows]) =>
    printed([header.map((cell) => cell.toUpperCase()), ...rows], ','),
  'a title': (rows) => `Essai n° 2, a 5" wafer;;\n;;\n${printed(rows, ';')}`,
  'empty rows': (rows) =>
    printed(
      rows.flatMap((row) => [[], row, row.map(() => '')]),
      ',',
    ),
  'empty columns at both ends': (rows) =>
    printed(
      rows.map((row) => ['', ...row, '', '']),
      ',',
    ),
};

const root = scratch();
let count = 0;

/** The result without its places in the file. */
async function resultOf({ take, extension }, contents, isOdd = false) {
  const folder = join(root, `${count++}${isOdd ? " Zoë's files (1) & 日本" : ''}`);
  mkdirSync(folder);
  const path = join(folder, `sample${isOdd ? extension.toUpperCase() : extension}`);
  writeFileSync(path, contents);
  const { exitStatus, messages, result } = await take(path);
  if (exitStatus !== 0) return messages.map(formatMessage).join('\n');
  return JSON.parse(
    JSON.stringify(result, (key, value) => (key === 'location' ? undefined : value)),
  );
}

describe.each(SUBJECTS)('$name', (subject) => {
  let text, clean;
  beforeAll(async () => {
    text = await subject.sample();
    clean = await resultOf(subject, text);
    if (typeof clean === 'string') throw new Error(clean);
  });

  test.each(Object.entries(ENCODINGS))('with %s', async (_, save) => {
    expect(await resultOf(subject, save(text))).toEqual(clean);
  });

  test('in Windows-1252 with CR, under an odd path and with its extension in capitals', async () => {
    const bytes = encode(
      (text + commentFor(subject.extension)).replaceAll('\n', '\r'),
      'windows-1252',
    );
    expect(await resultOf(subject, bytes, true)).toEqual(clean);
  });

  if (subject.name.endsWith(' tables'))
    test.each(Object.entries(LAYOUTS))('with %s', async (_, save) => {
      const rows = text
        .trimEnd()
        .split('\n')
        .map((line) => line.split(/[,\t]/));
      expect(await resultOf(subject, save(rows))).toEqual(clean);
    });
});

test.each([
  [
    'core-graph tables',
    'source;target;weight\na;b;1.234\n',
    /:2: error: '1.234' could mean 1234 or 1,234/,
  ],
  [
    'core-graph tables',
    'source\ttarget\tweight\na\tb\t1,234\n',
    /:2: error: '1,234' could mean 1234 or 1.234/,
  ],
  [
    'core-graph tables',
    'source,target,weight\na,b,1,5\n',
    /:2: error: this row has more than 3 cells/,
  ],
  ['best-known tables', 'instance;value\na.stg;1.234\n', /:2: error: '1.234' could mean/],
  ['best-known tables', 'instance,value\na.stg,1,5\n', /:2: error: this row has more than 2 cells/],
  [
    'vector tables',
    'a;b;sum\n1,5;2\n',
    /:2: error: this row has 2 values, but there are 3 columns/,
  ],
  ['vector tables', 'a;b\n1,5;2\n', /:2: error: '1,5' is not a value for a/],
  ['vector tables', 'Trial\na,bb\n1,2\n', /:2: error: the design has no port 'bb'/],
  ['vector tables', '1,2\na,b\n1,2\n', /:1: error: the design has no port '1'/],
  ['vector tables', 'a,,b\n1,2,3\n', /:2: error: .* has no heading/],
  ['pad tables', 'pad,signal,Pad\n1,a,2\n', /:1: error: .* mean the same/],
])('%s that are ambiguous are refused: %j', async (name, text, message) => {
  expect(
    await resultOf(
      SUBJECTS.find((subject) => subject.name === name),
      text,
    ),
  ).toMatch(message);
});
