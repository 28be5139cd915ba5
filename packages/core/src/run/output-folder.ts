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

export function staysInside(name: string): boolean {
  const parts = normalize(name).split(sep);
  return (
    !isAbsolute(name) &&
    !name.includes('\0') &&
    !['..', '.', PREVIOUS].includes(parts[0]) &&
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

export class OutputFolder {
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
      const last = this.readLastReport();
      if (last?.isGood) this.clearPrevious();
      for (const name of last ? [...last.files, DESIGN, REPORT] : []) {
        if (this.isInput(name) || identityOf(join(this.path, name)) === undefined) continue;
        // The report of a failure must not displace that of the last good run.
        this.setAside(
          name,
          last?.isGood || name === DESIGN || name.startsWith(`${FAILED}/`) ? '' : FAILED,
        );
        this.removeEmptyFolders(dirname(name));
      }
    });
    this.isOpen = true;
  }

  /** Writes all the files or, if one cannot be written, none. */
  write(files: ReadonlyMap<string, Contents>): void {
    const draft = (name: string): string => join(this.path, `${name}.${process.pid}.partial`);
    try {
      for (const [name, contents] of files) {
        const path = join(this.path, name);
        this.attempt(path, () => {
          if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
            throw new Error('a folder is in the way');
          }
          fs.mkdirSync(dirname(path), { recursive: true });
          fs.writeFileSync(draft(name), contents);
        });
      }
      for (const name of files.keys()) {
        const path = join(this.path, name);
        this.attempt(path, () => {
          if (fs.existsSync(path)) this.setAside(name);
          fs.renameSync(draft(name), path);
        });
      }
    } catch (error) {
      for (const name of files.keys()) if (fs.existsSync(draft(name))) fs.rmSync(draft(name));
      throw error;
    }
  }

  private readLastReport(): { isGood: boolean; files: string[] } | undefined {
    try {
      const report: unknown = JSON.parse(fs.readFileSync(join(this.path, REPORT), 'utf8'));
      if (!isRecord(report) || !isStringList(report.files) || !report.steps) return undefined;
      return { isGood: report.status === 'ok', files: report.files.filter(staysInside) };
    } catch {
      return undefined;
    }
  }

  private clearPrevious(): void {
    const folder = join(this.path, PREVIOUS);
    if (!fs.lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
    const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
    if (names.some((name) => this.isInput(join(PREVIOUS, name)))) return;
    fs.rmSync(folder, { recursive: true });
  }

  private setAside(name: string, under = ''): void {
    let target = join(PREVIOUS, under, name);
    while (this.isInput(target)) target += '~';
    fs.mkdirSync(dirname(join(this.path, target)), { recursive: true });
    fs.renameSync(join(this.path, name), join(this.path, target));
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
