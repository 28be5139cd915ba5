/** A study's output folder. */
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError, messageOf, readSource, reasonOf } from '@cosyra/core';
import { demandRoom } from '@cosyra/ir';
import { FORMAT_VERSION, isWhole, type Results } from './results';

const OWN_FILE =
  /^compare(\.(csv|json|md|tex|html)|-(times\.csv|(ratios|profile|pareto-\d+)\.svg))$/;

function attempt(file: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new InputError(`cannot write here: ${reasonOf(error)}`, { file });
  }
}

/** The file is whole or absent, whenever the process is killed. */
export function writeWhole(path: string, text: string): void {
  attempt(path, () => {
    const draft = `${path}.${process.pid}.part`;
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(draft, text);
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

/** Moves an earlier study's tables into `.previous/`, so that a killed one leaves none in view. */
export function openFolder(folder: string, inputs: string[] = []): void {
  attempt(folder, () => mkdirSync(folder, { recursive: true }));
  const earlier = readdirSync(folder).filter((name) => OWN_FILE.test(name));
  const paths = earlier.map((name) => resolve(folder, name));
  const file = inputs.find((input) => paths.includes(resolve(input)));
  if (file !== undefined) {
    throw new InputError('the study would overwrite this input; choose another folder with -o', {
      file,
    });
  }
  const aside = join(folder, '.previous');
  attempt(aside, () => {
    if (earlier.length > 0 && !existsSync(aside)) mkdirSync(aside);
    for (const name of earlier) renameSync(join(folder, name), join(aside, name));
  });
}

/** One line for each run keeps a large file readable. */
export function printResults({ runs, ...heading }: Results): string {
  const opening = JSON.stringify(heading, undefined, 2).slice(0, -2);
  const lines = runs.map((run) => `    ${JSON.stringify(run)}`);
  return `${opening},\n  "runs": [\n${lines.join(',\n')}\n  ]\n}\n`;
}

export function readResults(file: string): Results {
  const { text } = readSource(file);
  demandRoom('values in JSON', text, file);
  let results: Results;
  try {
    results = JSON.parse(text) ?? {};
  } catch (error) {
    throw new InputError(`this is not valid JSON: ${messageOf(error)}`, { file });
  }
  const { formatVersion } = results;
  if (formatVersion > FORMAT_VERSION) {
    const message = `these results have format ${formatVersion}, and this release reads up to ${FORMAT_VERSION}; upgrade Cosyra`;
    throw new InputError(message, { file });
  }
  if (formatVersion === FORMAT_VERSION && isWhole(results)) return results;
  throw new InputError('these are not the whole results of a study', { file });
}
