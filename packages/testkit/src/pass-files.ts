/**
 * File-based pass tests. A test is any input file, with directives in comment lines:
 *
 *     // RUN: count-tasks --set count-tasks.most=2
 *     // CHECK: metric tasks = 3
 */
import { readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { readSource } from '@cosyra/core';
import { printDesign } from '@cosyra/ir';
import { findMismatch, type Expectation } from './match-lines';
import { tryRun, type TestOptions, type TestRun } from './run';

const DIRECTIVE = /^\s*(?:\/\/|#|;|--)\s*(RUN|EXIT|CHECK(?:-[A-Z]+)?):\s*(.*?)\s*$/;

const FLAGS = {
  flow: { type: 'string' },
  set: { type: 'string', multiple: true },
  use: { type: 'string', multiple: true },
  skip: { type: 'string', multiple: true },
  to: { type: 'string' },
  seed: { type: 'string' },
  print: { type: 'string' },
} as const;

/** A `RUN` line and the directives up to the next one. */
interface Case {
  words: string[];
  origin: string;
  exitStatus?: number;
  expectations: Expectation[];
}

function readCases(path: string, lines: string[]): Case[] {
  const cases: Case[] = [];
  for (const [index, line] of lines.entries()) {
    const [, kind, text] = DIRECTIVE.exec(line) ?? [];
    if (kind === undefined) continue;
    const origin = `${path}:${index + 1}`;
    const current = cases.at(-1);
    if (text === '') throw new Error(`${origin}: ${kind} is empty`);
    if (kind === 'RUN') cases.push({ words: text.split(/\s+/), origin, expectations: [] });
    else if (!current) throw new Error(`${origin}: ${kind} comes before any RUN line`);
    else if (kind === 'EXIT') current.exitStatus = Number(text);
    else if (kind === 'CHECK' || kind === 'CHECK-NEXT' || kind === 'CHECK-NOT') {
      current.expectations.push({ kind, pattern: text, origin });
    } else throw new Error(`${origin}: ${kind} is none of CHECK, CHECK-NEXT and CHECK-NOT`);
  }
  if (cases.length === 0) throw new Error(`${path}: there is no RUN line`);
  const idle = cases.find(
    (each) => each.exitStatus === undefined && each.expectations.length === 0,
  );
  if (idle) throw new Error(`${idle.origin}: no CHECK or EXIT line follows this RUN line`);
  return cases;
}

/** Messages first, then the design, then the figures. */
function printOutcome({ log, design, metrics, report }: TestRun): string {
  const figures = Object.entries(metrics).map(([name, value]) => `metric ${name} = ${value}`);
  const counters = report.steps.flatMap(({ id, counters }) =>
    Object.entries(counters).map(([name, value]) => `counter ${id}.${name} = ${value}`),
  );
  return [...(log ? [log] : []), printDesign(design).trimEnd(), ...figures, ...counters].join('\n');
}

function splitPair(text: string): [string, string] {
  const [name, ...rest] = text.split('=');
  return [name, rest.join('=')];
}

/** Carries out the directives of one file, and throws at the first that fails. */
export async function checkPassFile(path: string, options: TestOptions = {}): Promise<void> {
  const lines = readSource(path).text.split('\n');
  // Blanking the directives suits every language, and keeps the line numbers.
  const text = lines.map((line) => (DIRECTIVE.test(line) ? '' : line)).join('\n');
  for (const { words, origin, exitStatus = 0, expectations } of readCases(path, lines)) {
    const { values, positionals } = parseArgs({
      args: words,
      options: FLAGS,
      allowPositionals: true,
    });
    if (values.flow && positionals.length > 0)
      throw new Error(`${origin}: give --flow or passes, not both`);
    const own: TestOptions = {
      set: values.set?.map(splitPair).map(([name, value]) => ({ name, value })),
      use: values.use && Object.fromEntries(values.use.map(splitPair)),
      skip: values.skip,
      to: values.to,
      seed: values.seed === undefined ? undefined : Number(values.seed),
    };
    const given = Object.fromEntries(
      Object.entries(own).filter(([, value]) => value !== undefined),
    );
    const outcome = await tryRun(
      values.flow ?? positionals,
      { path, text },
      { ...options, ...given },
    );
    if (outcome.exitStatus !== exitStatus) {
      throw new Error(
        `${origin}: the exit status is ${outcome.exitStatus}, not ${exitStatus}\n${outcome.log}`,
      );
    }
    const output = values.print ? outcome.text(values.print) : printOutcome(outcome);
    const mismatch = findMismatch(output, expectations);
    if (mismatch) throw new Error(`${mismatch}\n\nThe output was:\n${output}`);
  }
}

/**
 * Makes a test of each file in a folder. `test` is Jest's, or that of `node:test`. Headers, notes
 * and subfolders are left for the tests to refer to.
 */
export function passTests(
  test: (name: string, body: () => Promise<void>) => unknown,
  folder: string,
  options: TestOptions = {},
): void {
  const names = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && !['', '.h', '.md'].includes(extname(entry.name)))
    .map(({ name }) => name);
  if (names.length === 0) throw new Error(`${folder} holds no pass tests`);
  for (const name of names.sort()) test(name, () => checkPassFile(join(folder, name), options));
}
