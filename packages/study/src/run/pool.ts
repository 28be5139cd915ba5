/** Runs jobs on this machine, each within its limits. Whatever a pass does, it costs one reply. */
import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import type { Outcome } from '../results/results';
import type { GuardMessage } from './guard';
import { failure, type Executor, type Job, type Reply, type Sightings } from './job';

const LONGEST_TIMER = 2 ** 31 - 1;

/** One guard process, which serves job after job until one of them spoils it. */
class Slot {
  isSpent = false;
  private readonly child: ChildProcess;
  private isReady = false;
  private errors = '';
  private listener?: (message: GuardMessage) => void;

  constructor(
    readonly megabytes: number,
    plugins: string[],
  ) {
    this.child = fork(join(__dirname, 'guard.js'), [String(megabytes), ...plugins], {
      detached: process.platform !== 'win32',
      execArgv: [],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      // With one thread each, runs do not fight for cores, and rows do not depend on --jobs.
      env: { COSYRA_THREADS: '1', ...process.env },
    });
    const end = (outcome: Outcome): void => {
      this.stop();
      this.listener?.({ outcome, isSpent: true });
    };
    this.child.stderr?.on('data', (text) => (this.errors = (this.errors + text).slice(-8000)));
    this.child
      .on('message', (message: GuardMessage) => {
        if ('isSpent' in message && message.isSpent) this.stop();
        this.listener?.(message);
      })
      .on('error', (error) => end(failure('worker', `cannot run a process: ${error.message}`)))
      .on('exit', () => this.stop())
      .on('close', (code, signal) => end(this.explainEnd(code, signal)));
  }

  run(job: Job): Promise<Reply> {
    const sightings: Sightings = {};
    let timer: NodeJS.Timeout | undefined;
    return new Promise((resolve) => {
      const finish = (outcome: Outcome): void => {
        clearTimeout(timer);
        this.listener = undefined;
        resolve({ outcome, sightings });
      };
      const begin = (): void => {
        const { seconds } = job.limits;
        const expire = (): void => {
          this.stop();
          finish(failure('time', `the run took more than ${seconds} s`));
        };
        this.isReady = true;
        timer = setTimeout(expire, Math.min(seconds * 1000, LONGEST_TIMER));
        this.child.send(job);
      };
      this.listener = (message) => {
        if ('isReady' in message) begin();
        else if ('sighting' in message) sightings[message.sighting[0]] ??= message.sighting[1];
        else finish(message.outcome);
      };
      if (this.isReady) begin();
    });
  }

  stop(): void {
    const { pid } = this.child;
    if (this.isSpent || pid === undefined) return void (this.isSpent = true);
    this.isSpent = true;
    try {
      process.kill(-pid, 'SIGKILL');
    } catch {
      this.child.kill('SIGKILL');
    }
  }

  private explainEnd(code: number | null, signal: string | null): Outcome {
    if (/out of memory/i.test(this.errors)) {
      return failure('memory', `the run needed more than ${this.megabytes} MB`);
    }
    const isFromOutside = !this.isReady || ['SIGKILL', 'SIGTERM', 'SIGINT'].includes(signal ?? '');
    return failure(
      isFromOutside ? 'worker' : 'crash',
      `the run's process ended with ${signal ?? `status ${code}`}`,
    );
  }
}

export class Pool implements Executor {
  private readonly idle: Slot[] = [];
  private readonly busy = new Set<Slot>();
  private readonly waiting: (() => void)[] = [];

  constructor(
    readonly capacity: number,
    private readonly plugins: string[],
  ) {}

  async run(job: Job): Promise<Reply> {
    while (this.busy.size >= this.capacity)
      await new Promise<void>((wake) => this.waiting.push(wake));
    let slot = this.idle.pop();
    if (slot?.megabytes !== job.limits.megabytes) slot?.stop();
    if (!slot || slot.isSpent) slot = new Slot(job.limits.megabytes, this.plugins);
    this.busy.add(slot);
    const reply = await slot.run(job);
    this.busy.delete(slot);
    this.idle.push(slot);
    this.waiting.shift()?.();
    return reply;
  }

  async close(): Promise<void> {
    this.waiting.length = 0;
    for (const slot of [...this.idle, ...this.busy]) slot.stop();
  }
}
