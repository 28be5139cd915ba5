/**
 * The output folder. An earlier run's results are set aside before anything runs, and this run's
 * appear only at its end, `report.json` last. So whatever happens in between, nothing stale looks
 * good, nothing is half written, and no input is harmed.
 */
import * as fs from 'node:fs';
import { dirname, isAbsolute, join, normalize, sep } from 'node:path';
import { InputError } from '@cosyra/ir';
import { isRecord, isStringList } from '../data';
import { reasonOf } from '../read/decode';
import type { Contents } from './request';

export const REPORT = 'report.json';
export const DESIGN = 'design.json';

/** Where a failed run keeps what it had made, so that nobody takes it for a result. */
export const FAILED = 'failed';

/** Holds what later runs have displaced, back to the last good run. */
export const PREVIOUS = '.previous';

/** A run drafts its files in a folder of this name and its process id. */
const DRAFTS = '.partial-';

interface LastReport {
  isGood: boolean;
  files: string[];
}

export function staysInside(name: string): boolean {
  const parts = normalize(name).split(sep);
  return (
    !isAbsolute(name) &&
    !name.includes('\0') &&
    !['..', '.', PREVIOUS].includes(parts[0]) &&
    !parts[0].startsWith(DRAFTS) &&
    parts.at(-1) !== ''
  );
}

/** The same for every path that leads to one file. */
function identityOf(path: string): string | undefined {
  try {
    const stats = fs.statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function readReport(folder: string): LastReport | undefined {
  try {
    const report: unknown = JSON.parse(fs.readFileSync(join(folder, REPORT), 'utf8'));
    if (!isRecord(report) || !isStringList(report.files) || !report.steps) return undefined;
    return { isGood: report.status === 'ok', files: report.files.filter(staysInside) };
  } catch {
    return undefined;
  }
}

export class OutputFolder {
  private readonly drafts = `${DRAFTS}${process.pid}`;
  private readonly inputs = new Set<string | undefined>();
  private isOpen = false;

  constructor(readonly path: string) {}

  /** Keeps a file from being moved or overwritten. A path that leads to no file is passed over. */
  protect(path: string): void {
    this.inputs.add(identityOf(path) ?? '');
  }

  isInput(name: string): boolean {
    return this.inputs.has(identityOf(join(this.path, name)));
  }

  /** Creates the folder, and clears it of what the last run's report lists. */
  open(): void {
    if (this.isOpen) return;
    this.attempt(this.path, () => {
      fs.mkdirSync(this.path, { recursive: true });
      this.clearKilledRuns();
      const last = readReport(this.path);
      if (last) this.clearRun(last);
    });
    this.isOpen = true;
  }

  /** Writes all the files or, if one cannot be written, none. */
  write(files: ReadonlyMap<string, Contents>): void {
    const drafts = join(this.path, this.drafts);
    const placed: string[] = [];
    try {
      for (const [name, contents] of files) {
        const path = join(this.path, name);
        this.attempt(path, () => {
          if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
            throw new Error('a folder is in the way');
          }
          fs.mkdirSync(dirname(join(drafts, name)), { recursive: true });
          fs.writeFileSync(join(drafts, name), contents);
        });
      }
      for (const name of files.keys()) {
        const path = join(this.path, name);
        this.attempt(path, () => {
          const isInput = this.isInput(name);
          if (fs.existsSync(path)) this.setAside(name);
          fs.mkdirSync(dirname(path), { recursive: true });
          fs.renameSync(join(drafts, name), path);
          if (!isInput) placed.push(path);
        });
      }
    } catch (error) {
      for (const path of placed) fs.rmSync(path, { force: true });
      throw error;
    } finally {
      if (fs.existsSync(drafts)) fs.rmSync(drafts, { recursive: true, force: true });
    }
  }

  /**
   * The report leaves first, so that it never vouches for files that are gone. It waits among the
   * drafts, where it tells the next run what is left to clear, should this one be killed.
   */
  private clearRun({ isGood, files }: LastReport): void {
    if (isGood) this.clearPrevious();
    if (this.isInput(REPORT)) return this.clearFiles(files, isGood);
    const drafts = join(this.path, this.drafts);
    fs.mkdirSync(drafts, { recursive: true });
    fs.renameSync(join(this.path, REPORT), join(drafts, REPORT));
    this.clearFiles(files, isGood);
    this.setAside(REPORT, isGood ? '' : FAILED, drafts);
    fs.rmdirSync(drafts);
  }

  private clearFiles(files: string[], isGood: boolean): void {
    for (const name of [...files, DESIGN]) {
      if (this.isInput(name) || identityOf(join(this.path, name)) === undefined) continue;
      // The files of a failure must not displace those of the last good run.
      this.setAside(name, isGood || name === DESIGN || name.startsWith(`${FAILED}/`) ? '' : FAILED);
      this.removeEmptyFolders(dirname(name));
    }
  }

  /** Removes the drafts of runs that were killed, and sets aside what they had put in place. */
  private clearKilledRuns(): void {
    for (const name of fs.readdirSync(this.path)) {
      const pid = name.startsWith(DRAFTS) ? Number(name.slice(DRAFTS.length)) : NaN;
      if (!(pid > 0) || (pid !== process.pid && isRunning(pid))) continue;
      const drafts = join(this.path, name);
      const { files = [] } = readReport(drafts) ?? {};
      const placed = files.filter((file) => !fs.existsSync(join(drafts, file)));
      if (placed.length > 0 && !readReport(this.path)) this.clearFiles(placed, false);
      fs.rmSync(drafts, { recursive: true });
    }
  }

  private clearPrevious(): void {
    const folder = join(this.path, PREVIOUS);
    if (!fs.lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
    const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
    if (names.some((name) => this.isInput(join(PREVIOUS, name)))) return;
    fs.rmSync(folder, { recursive: true });
  }

  private setAside(name: string, under = '', from = this.path): void {
    let target = join(PREVIOUS, under, name);
    while (this.isInput(target)) target += '~';
    fs.mkdirSync(dirname(join(this.path, target)), { recursive: true });
    fs.renameSync(join(from, name), join(this.path, target));
  }

  private removeEmptyFolders(name: string): void {
    for (let folder = name; folder !== '.'; folder = dirname(folder)) {
      const path = join(this.path, folder);
      if (!fs.lstatSync(path).isDirectory() || fs.readdirSync(path).length > 0) return;
      fs.rmdirSync(path);
    }
  }

  private attempt(file: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new InputError(`cannot write the output: ${reasonOf(error)}`, { file });
    }
  }
}
