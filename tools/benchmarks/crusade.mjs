/**
 * The time and the peak memory of the whole flow `cosynthesis` with CRUSADE, on a generated system.
 *
 *     node tools/benchmarks/crusade.mjs [TASKS] [GRAPH_SIZE] [fault-tolerant]
 */
import { load } from './noc-common.mjs';
import { printTable } from './table.mjs';

const { runFlow } = load('core');
const [tasks = 5000, graphSize = 25, variant] = process.argv.slice(2);
const faults = variant === 'fault-tolerant';

const steps = [
  { pass: 'generate-system', with: { tasks: Number(tasks), graphSize: Number(graphSize), faults } },
  { pass: 'write-graph' },
];
const { files } = await runFlow({
  flow: { path: 'generate.yaml', text: JSON.stringify({ steps }) },
  inputs: [],
});
const began = { wall: performance.now(), processor: process.cpuUsage() };
const { report, design } = await runFlow({
  flow: 'cosynthesis',
  inputs: ['graph.yaml', 'graph-platform.yaml'].map((path) => ({
    path,
    text: String(files.get(path)),
  })),
  use: { allocate: 'crusade' },
  set: { 'allocate.faultTolerant': faults },
});
if (report.status !== 'ok') {
  console.error(report.messages.map(({ message }) => message).join('\n'));
  process.exitCode = 1;
}
const { user, system } = process.cpuUsage(began.processor);
const { processors, links, reboots, cost, deadlineMisses } = report.metrics;
printTable([
  {
    tasks: report.metrics.tasks,
    runs: design.implementations?.[0].tasks.length,
    ...{ processors, links, reboots, cost, deadlineMisses },
    'allocate, s': report.steps.find(({ id }) => id === 'allocate')?.seconds.toFixed(1),
    'flow, s': ((performance.now() - began.wall) / 1000).toFixed(1),
    'processor, s': ((user + system) / 1e6).toFixed(1),
    'peak, MB': Math.round(process.resourceUsage().maxRSS / 1024),
  },
]);
