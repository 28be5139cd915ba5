/** What restructuring and don't-cares save on the Olympus designs, and the automata of their processes. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { load } from './noc-common.mjs';
import { unpackDesigns } from './olympus.mjs';
import { printTable } from './table.mjs';

const { runFlow, formatMessage } = load('core');

const USAGE = `usage: node tools/benchmarks/control.mjs cells|automata FOLDER [DESIGN...]
FOLDER holds the .sh archives, library.hc and i8251.hc. cells needs Yosys.`;

const VARIANTS = {
  plain: { dontCares: false },
  restructured: { dontCares: false, restructure: true },
  "don't-cares": {},
  both: { restructure: true },
};

async function run(request) {
  const result = await runFlow(request);
  if (result.exitStatus !== 0)
    throw new Error(result.report.messages.map(formatMessage).join('\n'));
  return result;
}

async function cellsOf({ name, hc, top }) {
  const row = { design: name };
  const known = new Map();
  for (const [variant, settings] of Object.entries(VARIANTS)) {
    const { design } = await run({
      flow: 'hdl-to-verilog',
      inputs: [hc],
      set: { ...settings, ...(top && { top }) },
    });
    const key = JSON.stringify(design.hardware);
    if (!known.has(key))
      known.set(
        key,
        (
          await run({
            flow: 'hdl-to-verilog',
            inputs: [hc],
            set: { ...settings, ...(top && { top }), synthesize: true },
          })
        ).report.metrics,
      );
    row[variant] = `${known.get(key).luts} + ${known.get(key).flipFlops}`;
  }
  return [row];
}

async function automataOf({ hc, top }) {
  if (top) return [];
  const { design } = await run({
    flow: 'restructure',
    inputs: [hc],
    skip: ['decompose', 'verify'],
  });
  const processes = design.processes.behaviours.filter(
    ({ kind, name }) =>
      kind === 'process' || (kind === 'procedure' && name === design.processes.top),
  );
  const rows = [];
  for (const { name } of processes) {
    const { report } = await runFlow({ flow: 'control', inputs: [hc], set: { top: name } });
    const {
      edges,
      reachableStates,
      bddNodes,
      statesBefore,
      statesAfter,
      literalsBefore,
      literalsAfter,
    } = report.metrics;
    const failure = report.messages.find(({ severity }) => severity === 'error');
    rows.push({
      ...{ process: name, edges, 'reachable states': reachableStates, 'BDD nodes': bddNodes },
      'traversal (s)': report.steps.find(({ id }) => id === 'traverse')?.seconds?.toFixed(2),
      'controller states': failure ? failure.message : `${statesBefore} to ${statesAfter}`,
      literals: failure ? '' : `${literalsBefore} to ${literalsAfter}`,
    });
  }
  return rows;
}

const [table, folder, ...names] = process.argv.slice(2);
const measure = { cells: cellsOf, automata: automataOf }[table];
if (!measure || !folder) {
  console.error(USAGE);
  process.exit(2);
}
const scratch = mkdtempSync(join(tmpdir(), 'cosyra-control-'));
try {
  const hc = join(folder, 'i8251.hc');
  const designs = [
    ...unpackDesigns(folder, scratch),
    { name: 'i8251', hc },
    { name: 'rcvr_sync', hc, top: 'rcvr_sync' },
  ];
  const rows = [];
  for (const design of designs.filter(({ name }) => names.length === 0 || names.includes(name)))
    rows.push(...(await measure(design)));
  printTable(rows);
} finally {
  rmSync(scratch, { recursive: true });
}
