/** What the benchmarks of the network-on-chip mapper share. */
import { createRequire } from 'node:module';

/** Loads a built workspace, or a file in one. */
export const load = (path) =>
  createRequire(import.meta.url)(`../../dist/node_modules/@cosyra/${path}`);

const { formatMessage, runFlow } = load('core');

/** The run's metrics and design, and the seconds of its step `map`. */
export async function mapCores(input, set, seed = 1) {
  const given = Object.fromEntries(Object.entries(set).filter(([, value]) => value !== undefined));
  const { report, design } = await runFlow({ flow: 'noc-map', inputs: [input], set: given, seed });
  if (report.status !== 'ok') throw new Error(report.messages.map(formatMessage).join('\n'));
  return {
    ...report.metrics,
    design,
    seconds: report.steps.find(({ id }) => id === 'map').seconds,
  };
}

export function percent(share) {
  return Number.isFinite(share) ? `${Number((100 * share).toFixed(3))}%` : 'not reached';
}
