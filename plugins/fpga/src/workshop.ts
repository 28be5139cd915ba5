/** A temporary folder in which Yosys and nextpnr run. */
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CheckError, InputError } from '@cosyra/core';

/** Each is in the Debian package of its name. */
export type Tool = 'yosys' | 'nextpnr-ice40';

export interface Outcome {
  tool: Tool;
  succeeded: boolean;
  log: string;
}

export class Workshop {
  private readonly folder = mkdtempSync(join(tmpdir(), 'cosyra-'));

  write(name: string, text: string): void {
    writeFileSync(join(this.folder, name), text);
  }

  readJson<Data>(name: string): Data {
    return JSON.parse(readFileSync(join(this.folder, name), 'utf8')) as Data;
  }

  /** The tool is ended as soon as `isHopeless` holds of what it has written. */
  run(tool: Tool, words: string[], isHopeless?: (log: string) => boolean): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      const child = spawn(tool, words, {
        cwd: this.folder,
        env: process.env,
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

function missing(tool: Tool): InputError {
  return new InputError(
    `'${tool}' is not on the PATH; install it (on Debian: apt-get install ${tool})`,
  );
}
