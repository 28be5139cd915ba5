/** Runs the built command, and other programs, as a user's shell would. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(__dirname, '..');

export const LAUNCHER = join(ROOT, 'bin', 'cosyra.js');

// What `npm test` hands down would point an inner npm, or Node, back at this checkout.
const INHERITED = /^(npm_(package|lifecycle|config_(local_)?prefix)|INIT_CWD|NODE_PATH|JEST_)/;

export function execute(cwd, command, ...words) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([key]) => !INHERITED.test(key)),
  );
  const { status, stdout, stderr, error } = spawnSync(command, words, {
    cwd,
    env,
    encoding: 'utf8',
    timeout: 600_000,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

export function succeed(cwd, command, ...words) {
  const { status, stdout, stderr } = execute(cwd, command, ...words);
  if (status === 0) return stdout;
  throw new Error(`${[command, ...words].join(' ')} ended with ${status}:\n${stdout}${stderr}`);
}

export const cosyra = (cwd, ...words) => execute(cwd, process.execPath, LAUNCHER, ...words);

export const reportIn = (...folder) =>
  JSON.parse(readFileSync(join(...folder, 'report.json'), 'utf8'));

const folders = [];

afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

/** A new folder outside the checkout. */
export function scratch(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'cosyra-')));
  folders.push(folder);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}
