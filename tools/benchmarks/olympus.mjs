/** Compiles the Olympus designs, runs their patterns under Icarus, and compares each port's values with the published ones. */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { printTable } from './table.mjs';

const { runFlow, formatMessage } = createRequire(import.meta.url)('../../dist/core.js');

const PACKED = /sed[^\n]*?>\s*'?([\w./-]+)'?[^\n]*<<\s*'?\\?([\w.-]+)'?[^\n]*\n(.*?)\n\2\n/gs;

/** Reads the shell archives as text, and runs none. Gives each design's files by extension. */
export function unpackDesigns(folder, scratch) {
  mkdirSync(join(scratch, 'templates'));
  writeFileSync(join(scratch, 'templates', 'library.hc'), readFileSync(join(folder, 'library.hc')));
  const archives = readdirSync(folder).filter((name) => name.endsWith('.sh'));
  return archives.sort().map((archive) => {
    const design = { name: basename(archive, '.sh') };
    mkdirSync(join(scratch, design.name));
    for (const [, path, , text] of readFileSync(join(folder, archive), 'latin1').matchAll(PACKED)) {
      design[path.split('.').at(-1)] = join(scratch, design.name, basename(path));
      writeFileSync(
        join(scratch, design.name, basename(path)),
        `${text.replace(/^X/gm, '')}\n`,
        'latin1',
      );
    }
    return design;
  });
}

/** A heading names one bit for each column, and each row is `CYCLE:BITS`. */
function readPublished(path) {
  const lines = readFileSync(path, 'latin1')
    .split('\n')
    .slice(1)
    .map((line) => line.trim())
    .filter(Boolean);
  const isRow = (line) => /^\d+:/.test(line);
  const columns = lines
    .filter((line) => !isRow(line))
    .flatMap((line) => line.split(/\s+/).slice(/^(HEX|OCT|DEC) /.test(line) ? 2 : 0))
    .map((column, at) => ({
      at,
      port: /^\w+/.exec(column)[0],
      bit: BigInt(/\[(\d+)/.exec(column)?.[1] ?? 0),
    }));
  const rows = lines.filter(isRow).map((line) => line.split(':')[1]);
  return (port) => {
    const bits = columns.filter((column) => column.port === port);
    const valueOf = (row) =>
      bits.reduce((value, { at, bit }) => value | (BigInt(row[at] === '1') << bit), 0n);
    return bits.length > 0 ? [0n, ...rows.map(valueOf)] : undefined;
  };
}

const changesOf = (values) => values.filter((value, at) => value !== values[at - 1]);

function isWithin(part, whole) {
  return whole.reduce((found, value) => found + Number(part[found] === value), 0) === part.length;
}

function verdictOf(ours, theirs) {
  if (ours.join() === theirs.join()) return 'same';
  if (isWithin(theirs, ours)) return 'more';
  return isWithin(ours, theirs) ? 'fewer' : 'other';
}

async function compare({ name, hc, pat, gold }) {
  const set = { simulators: ['icarus'], ...(pat && { vectors: pat }) };
  const { exitStatus, design, report } = await runFlow({
    flow: 'hdl-to-verilog',
    inputs: [hc],
    set,
  });
  if (exitStatus !== 0) throw new Error(report.messages.map(formatMessage).join('\n'));
  const { inputs, outputs, rows } = design.verification.trace;
  const published = gold ? readPublished(gold) : () => undefined;
  const verdicts = { same: [], more: [], fewer: [], other: [] };
  outputs.forEach((port, at) => {
    const theirs = published(port);
    if (!theirs) return;
    const [own, inward] = [inputs.length + at, inputs.indexOf(`${port}_in`)];
    // The published column of an `inout` port also shows what the pattern drives, so those values are left out.
    const driven = new Set(
      rows
        .filter((row) => inward >= 0 && row[inward] !== row[own])
        .map((row) => BigInt(row[inward])),
    );
    const results = (values) => changesOf(values.filter((value) => !driven.has(value)));
    verdicts[verdictOf(results(rows.map((row) => BigInt(row[own]))), results(theirs))].push(port);
  });
  const listed = Object.entries(verdicts).map(([verdict, ports]) => [
    verdict,
    ports.length > 4 ? `${ports.length} ports` : ports.join(', '),
  ]);
  return {
    design: name,
    'stretched states': report.metrics.stretchedStates,
    ...Object.fromEntries(listed),
  };
}

async function main([folder]) {
  if (!folder)
    throw new Error(
      'usage: node tools/benchmarks/olympus.mjs FOLDER, which holds the .sh archives, library.hc and i8251.hc',
    );
  const scratch = mkdtempSync(join(tmpdir(), 'cosyra-olympus-'));
  try {
    const rows = [];
    for (const design of [
      ...unpackDesigns(folder, scratch),
      { name: 'i8251', hc: join(folder, 'i8251.hc') },
    ])
      rows.push(await compare(design));
    printTable(rows);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) await main(process.argv.slice(2));
