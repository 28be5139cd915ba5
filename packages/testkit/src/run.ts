/** Runs flows and passes inside a test, with all of the pass manager's checks. */
import { formatMessage, runFlow } from '@cosyra/core';
import type { Options, RunRequest, RunResult, SourceFile } from '@cosyra/core';
import { printDesignFile, type Design } from '@cosyra/ir';
import { sourceCatalogue } from './catalogue';

/** A path, a file in memory, or a design, which is left as it is. */
export type TestInput = string | SourceFile | Design;

/** A pass's name, or a step as a recipe writes it. */
export type TestStep = string | Options;

export type TestOptions = Omit<RunRequest, 'flow' | 'inputs'>;

export interface TestRun extends RunResult {
  metrics: Record<string, number>;
  /** The warnings and errors, as the command prints them. */
  log: string;
  /** The text of a file that the run wrote. */
  text(name: string): string;
}

function asInput(input: TestInput): string | SourceFile {
  if (typeof input === 'string' || 'text' in input) return input;
  return { path: 'design.json', text: printDesignFile({ design: input }) };
}

function asFlow(flow: string | SourceFile | TestStep[]): string | SourceFile {
  if (!Array.isArray(flow)) return flow;
  const steps = flow.map((step) => (typeof step === 'string' ? { pass: step } : step));
  if (steps[0]?.pass !== 'read') steps.unshift({ pass: 'read' });
  return { path: 'test.yaml', text: JSON.stringify({ steps }, undefined, 1) };
}

/**
 * Runs a flow, or `read` and then a list of steps, and reports a failure in the result.
 * Nothing is written to disk unless `options.output` names a folder.
 */
export async function tryRun(
  flow: string | SourceFile | TestStep[],
  inputs: TestInput | TestInput[],
  options: TestOptions = {},
): Promise<TestRun> {
  const request = { flow: asFlow(flow), inputs: [inputs].flat().map(asInput) };
  const result = await runFlow({ catalogue: sourceCatalogue(), ...options, ...request });
  const { report, files } = result;
  return {
    ...result,
    metrics: report.metrics,
    log: report.messages.map(formatMessage).join('\n'),
    text(name) {
      const contents = files.get(name);
      if (contents !== undefined) return Buffer.from(contents as Uint8Array).toString();
      throw new Error(`The run wrote no ${name}, only ${[...files.keys()].join(', ')}.`);
    },
  };
}

/**
 * Like `tryRun`, but a failed run throws its messages.
 *
 *     const { metrics } = await run('schedule', 'graph.stg', { set: { processors: 4 } });
 *     const { design } = await run(['my-pass', { pass: 'other', with: { most: 2 } }], input);
 */
export async function run(...request: Parameters<typeof tryRun>): Promise<TestRun> {
  const result = await tryRun(...request);
  if (result.exitStatus === 0) return result;
  throw new Error(`The run failed with status ${result.exitStatus}:\n${result.log}`);
}
