/** A temporary folder in which the tools for FPGAs and layouts run. */
import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { CheckError, InputError } from '@cosyra/ir';

export type Tool = 'yosys' | 'nextpnr-ice40' | 'qflow' | 'graywolf' | 'qrouter' | 'tcsh' | 'tclsh';

/** Every other tool is in the Debian package of its name. */
const PACKAGES: Partial<Record<Tool, string>> = { tclsh: 'tcl' };

export interface Outcome {
  tool: Tool;
  succeeded: boolean;
  log: string;
}

export class Workshop {
  readonly folder = mkdtempSync(join(tmpdir(), 'cosyra-'));

  constructor(private readonly environment = process.env) {}

  write(name: string, text: string): void {
    writeFileSync(join(this.folder, name), text);
  }

  read(name: string): string {
    return readFileSync(join(this.folder, name), 'utf8');
  }

  has(name: string): boolean {
    return existsSync(join(this.folder, name));
  }

  remove(name: string): void {
    rmSync(join(this.folder, name), { force: true });
  }

  readJson<Data>(name: string): Data {
    return JSON.parse(this.read(name)) as Data;
  }

  /** The tool is ended as soon as `isHopeless` holds of what it has written. */
  run(tool: Tool, words: string[], isHopeless?: (log: string) => boolean): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      const child = spawn(tool, words, {
        cwd: this.folder,
        env: this.environment,
        stdio: ['ignore', 'pipe', 'pipe'],
      });
      let log = '';
      for (const stream of [child.stdout, child.stderr])
        stream.setEncoding('utf8').on('data', (text: string) => {
          log += text;
          if (isHopeless?.(log)) child.kill();
        });
      child.on('close', (status, signal) =>
        resolve({
          tool,
          succeeded: status === 0,
          log: signal ? `${log}\nERROR: it was ended by ${signal}` : log,
        }),
      );
      child.on('error', (error: NodeJS.ErrnoException) =>
        reject(error.code === 'ENOENT' ? missing(tool) : error),
      );
    });
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export function demandSuccess({ tool, succeeded, log }: Outcome): void {
  if (succeeded) return;
  const lines = log.trim().split('\n');
  const reason = lines.find((line) => line.includes('ERROR:')) ?? lines.at(-1);
  throw new CheckError(`${tool} failed on the design: ${reason}`);
}

/** A tool's absence should be known before another has taken minutes. */
export function demandTools(...tools: Tool[]): void {
  const folders = (process.env.PATH ?? '').split(delimiter);
  for (const tool of tools)
    if (!folders.some((folder) => existsSync(join(folder, tool)))) throw missing(tool);
}

function missing(tool: Tool): InputError {
  return new InputError(
    `'${tool}' is not on the PATH; install it (on Debian: apt-get install ${PACKAGES[tool] ?? tool})`,
  );
}
