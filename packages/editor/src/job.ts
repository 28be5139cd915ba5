/** A flow in a process group of its own, so that stopping it also stops the tools that it started. */
import { fork, spawnSync, type ChildProcess } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { FlowName, RunMessage, RunState, Setting } from './protocol';

const MOST_MESSAGES = 500;

export interface Task {
  folder: string;
  flow: FlowName;
  input: string;
  set: Record<string, Setting>;
  /** By name. They stand in for the files. */
  texts: Record<string, string>;
  to?: string;
  /** Without one, nothing is written. */
  output?: string;
  /** The file whose text is to be handed back. */
  wanted?: string;
}

export type Tidings =
  | { kind: 'message'; message: RunMessage }
  | { kind: 'start'; id: string; progress: number }
  | { kind: 'end'; id: string; seconds: number }
  | ({ kind: 'done'; text?: string } & Pick<RunState, 'status' | 'metrics' | 'files'>);

export class Job {
  /** Settles when its processes and their temporary files are gone. */
  readonly ended: Promise<void>;
  text?: string;
  private readonly child: ChildProcess;
  private readonly start = performance.now();
  private readonly record: RunState;

  constructor(task: Task, number = 0) {
    this.record = {
      number,
      flow: task.flow,
      status: 'running',
      seconds: 0,
      progress: 0,
      steps: [],
      messages: [],
      metrics: {},
      folder: task.output ?? '',
      files: [],
    };
    // A killed tool cannot tidy up, so all of them work within one folder that we remove.
    const temporary = mkdtempSync(join(tmpdir(), 'cosyra-'));
    this.child = fork(join(__dirname, 'runner.js'), {
      cwd: task.folder,
      detached: process.platform !== 'win32',
      execArgv: [],
      env: { ...process.env, TMPDIR: temporary, TEMP: temporary },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    let errors = '';
    this.child.stderr?.on('data', (text) => (errors = (errors + text).slice(-2000)));
    this.child.on('message', (tidings: Tidings) => this.hear(tidings));
    this.ended = new Promise<string>((resolve) => {
      this.child.on('error', (error) => resolve(error.message));
      this.child.on('close', (code, signal) => resolve(signal ?? `status ${code}`));
    }).then(async (reason) => {
      const message = `the run ended early (${reason}) ${errors}`.trim();
      if (this.isRunning) this.record.messages.push({ severity: 'error', message });
      this.finish('failed');
      await rm(temporary, { recursive: true, force: true, maxRetries: 5 }).catch(() => {});
    });
    this.child.send(task);
  }

  get isRunning(): boolean {
    return this.record.status === 'running';
  }

  get state(): RunState {
    if (this.isRunning) this.record.seconds = (performance.now() - this.start) / 1000;
    return this.record;
  }

  stop(): Promise<void> {
    this.finish('stopped');
    return this.ended;
  }

  private hear(tidings: Tidings): void {
    const { record } = this;
    if (!this.isRunning) return;
    if (tidings.kind === 'message') {
      const { message } = tidings;
      if (record.messages.length < MOST_MESSAGES || message.severity === 'error')
        record.messages.push(message);
    } else if (tidings.kind === 'done') {
      const { status, metrics, files } = tidings;
      Object.assign(record, { metrics, files }, status === 'ok' && { progress: 1 });
      this.text = tidings.text;
      this.finish(status);
    } else {
      // A step that is repeated keeps its one row.
      const known = record.steps.find(({ id }) => id === tidings.id);
      const step = known ?? { id: tidings.id };
      if (!known) record.steps.push(step);
      if (tidings.kind === 'end') step.seconds = (step.seconds ?? 0) + tidings.seconds;
      else record.progress = Math.max(record.progress, tidings.progress);
    }
  }

  private finish(status: RunState['status']): void {
    if (!this.isRunning) return;
    this.state.status = status;
    const { pid } = this.child;
    if (pid === undefined) return;
    try {
      if (process.platform === 'win32') spawnSync('taskkill', ['/T', '/F', '/PID', String(pid)]);
      else process.kill(-pid, 'SIGKILL');
    } catch {
      // The group has ended by itself.
    }
  }
}
