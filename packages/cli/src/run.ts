/** `cosyra run` and `cosyra check`. */
import { join } from 'node:path';
import { checkFlow, formatMessage, InputError, printPlan, runFlow } from '@cosyra/core';
import type { Observer, RunReport, RunRequest, Setting, StepReport } from '@cosyra/core';
import { table, type Terminal } from './terminal';

/** What shells give a command that Ctrl-C ended. */
const INTERRUPTED = 130;

export interface FlowFlags {
  set?: [string, string][];
  use?: [string, string][];
  skip?: string[];
  plugin?: string[];
  I?: string[];
  D?: string[];
}

export interface RunFlags extends FlowFlags {
  output?: string;
  seed?: number;
  from?: string;
  to?: string;
  dumpAfter?: string[];
  dumpOnChange?: boolean;
  timing?: boolean;
  quiet?: boolean;
}

export function requestOf(
  flow: string,
  inputs: string[],
  flags: FlowFlags,
): RunRequest & { set: Setting[] } {
  const { set = [], use = [], skip, plugin, I, D } = flags;
  for (const [step, pass] of use) {
    const rival = use.find(([other, otherPass]) => other === step && otherPass !== pass);
    if (rival)
      throw new InputError(`--use ${step} names both "${pass}" and "${rival[1]}"; keep one`);
  }
  const settings = [...set, ['include', I] as const, ['define', D] as const];
  return {
    flow,
    inputs,
    set: settings.map(([name, value]) => ({ name, value })),
    use: Object.fromEntries(use),
    skip,
    plugins: plugin,
  };
}

/** Adds up the rounds of each step, automatic emitters included. */
function printTiming(rounds: StepReport[]): string {
  const rows = [...new Set(rounds.map(({ id }) => id))].map((id) => {
    const own = rounds.filter((round) => round.id === id);
    const counters = new Map<string, number>(own.length > 1 ? [['rounds', own.length]] : []);
    for (const [name, amount] of own.flatMap((round) => Object.entries(round.counters))) {
      counters.set(name, (counters.get(name) ?? 0) + amount);
    }
    const seconds = own.reduce((sum, round) => sum + round.seconds, 0);
    const changed = [...new Set(own.flatMap((round) => round.changed))].join(', ');
    const counts = [...counters].map(([name, amount]) => `${name}=${amount}`).join(' ');
    return [id, seconds.toFixed(3).padStart(7), changed, counts];
  });
  const total = ['whole run', process.uptime().toFixed(3).padStart(7), '', ''];
  return table([['step', 'seconds', 'changed', 'counters'], ...rows, total]);
}

function printSummary({ flow, metrics, files }: RunReport, folder: string): string {
  const rounded = (value: number): number =>
    Number.isInteger(value) ? value : +value.toPrecision(6);
  const figures = Object.entries(metrics).map(([name, value]) => [name, String(rounded(value))]);
  const names = new Set([...files, 'report.json'].map((name) => name.replace(/\/.*/, '/')));
  return `${flow}: ok\n${table(figures, '  ')}in ${join(folder, '/')}: ${[...names].join(' ')}\n`;
}

/** Turns what would end the process behind a pass's back into a failure of that pass. */
async function catchingStrays<Result>(
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const onError = (error: unknown): void => controller.abort(error);
  const onIdle = (): void => controller.abort('it waits for something that will never happen');
  process.on('uncaughtException', onError).on('beforeExit', onIdle);
  try {
    return await work(controller.signal);
  } finally {
    process.off('uncaughtException', onError).off('beforeExit', onIdle);
  }
}

export async function run(
  flow: string,
  inputs: string[],
  flags: RunFlags,
  terminal: Terminal,
): Promise<number> {
  const { output = 'out', seed, from, to, dumpAfter, dumpOnChange } = flags;
  const rounds: StepReport[] = [];
  // Loaded here, as `check` has no use for the solvers.
  const { allowInterruption, endSearches } =
    require('@cosyra/solvers') as typeof import('@cosyra/solvers');
  let isCutShort = false;
  const observer: Observer = {
    message: (message) => terminal.error(`${formatMessage(message)}\n`),
    afterStep(round, _, warn) {
      rounds.push(round);
      if (!endSearches() || isCutShort) return;
      isCutShort = true;
      warn(
        `Ctrl-C stopped the search in step "${round.id}"; the run ends with the best design so far`,
      );
    },
  };
  allowInterruption(true);
  const request = {
    ...requestOf(flow, inputs, flags),
    output,
    seed,
    from,
    to,
    dumpAfter,
    dumpOnChange,
  };
  const { exitStatus, report } = await catchingStrays((signal) =>
    runFlow({ ...request, observers: [observer], signal }),
  ).finally(() => allowInterruption(false));
  if (flags.timing) terminal.error(printTiming(rounds));
  if (exitStatus === 0 && !flags.quiet) terminal.out(printSummary(report, output));
  return isCutShort && exitStatus === 0 ? INTERRUPTED : exitStatus;
}

export async function check(
  flow: string,
  inputs: string[],
  flags: FlowFlags,
  terminal: Terminal,
): Promise<void> {
  const plan = await checkFlow(requestOf(flow, inputs, flags), (message, location) =>
    terminal.error(`${formatMessage({ severity: 'warning', message, location })}\n`),
  );
  terminal.out(`${plan.recipe.name}: ok\n${printPlan(plan)}`);
}
