/** The designs of examples/codesign under each run-time. All times are in cycles. */
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { printTable } from './table.mjs';

const { runFlow, formatMessage } = createRequire(import.meta.url)('../../dist/core.js');

const pathOf = (file) => fileURLToPath(new URL(`../../examples/codesign/${file}`, import.meta.url));

async function split(name, set) {
  const { design, report } = await runFlow({
    flow: 'codesign',
    inputs: [pathOf(`${name}.hc`)],
    set: { vectors: pathOf(`${name}.csv`), processor: 'dlx', ...set },
  });
  if (!design?.threads?.flows) throw new Error(report.messages.map(formatMessage).join('\n'));
  return { ...design.threads, ...report.metrics, met: report.status === 'ok' ? 'yes' : 'no' };
}

const SCHEMES = [
  { style: 'coroutines' },
  { style: 'cases' },
  { style: 'subroutines' },
  { controlFifo: 'tuned' },
  { controlFifo: 'software' },
  { scheduler: 'round-robin' },
];

const graphics = [];
for (const scheme of SCHEMES) {
  const run = await split('graphics', { software: ['line', 'circle'], ...scheme });
  const pixels = (port) => {
    const { least, mean, most } = run.flows.find((flow) => flow.port === port);
    return `${least} / ${Math.round(mean)} / ${most}`;
  };
  graphics.push({
    graphics: Object.entries(scheme)[0].join('='),
    ...{ bytes: run.programBytes, 'interface LUTs': run.interfaceArea, cycles: run.cycles },
    ...{ line: pixels('line_pixels'), circle: pixels('circle_pixels'), 'rates met': run.met },
  });
}
printTable(graphics);

const cruise = [];
const hardware = ['sensors', 'panel', 'valve', 'trip', 'display', 'guard'];
for (const { style } of SCHEMES.slice(0, 3)) {
  const run = await split('cruise', { software: ['state'], hardware, style });
  const of = (tag) => run.rates.find(({ from }) => from === tag).simulated;
  cruise.push({
    ...{ cruise: style, bytes: run.programBytes, LUTs: run.area },
    ...{ 'answer, most': of('state_answer').most, 'brake, most': of('guard_brake').most },
    ...{ 'valve, least': of('valve_move').least, 'rates met': run.met },
  });
}
printTable(cruise);

const ethernet = [];
const [controls, datapath] = [
  ['execute', 'assemble', 'disassemble'],
  ['encode', 'transceiver', 'decode'],
];
for (const software of [[], controls]) {
  const hardware = [...datapath, ...controls.filter((name) => !software.includes(name))];
  const run = await split('ethernet', { software, hardware, style: 'cases', processor: 'rv32im' });
  ethernet.push({
    ...{ ethernet: software.length > 0 ? 'mixed' : 'hardware', threads: run.threads },
    ...{ bytes: run.programBytes, LUTs: run.area, 'interface LUTs': run.interfaceArea },
    ...{ 'byte, most': run.rates[0].simulated.most, 'rates met': run.met },
  });
}
printTable(ethernet);
