/** A study's side of the queue: it packs each job with its files, and waits for the reply. */
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { digest, InputError, LOCAL_DISK, messageOf } from '@cosyra/core';
import type { Queue, QueueEvents } from 'bullmq';
import { isOutcome } from '../results/results';
import { failure, type Executor, type Job, type Luggage, type Reply } from './job';
import type { Pool } from './pool';
import { connect, QUEUE, type Link } from './redis';

type Needs = Parameters<Executor['run']>[1];

export class QueueExecutor implements Executor {
  /** Enough for many machines, without a whole study's files in Redis at once. */
  readonly capacity = 512;
  private readonly queue: Queue;
  private readonly events: QueueEvents;
  private readonly readings = new Map<string, Promise<Reply>>();
  private readonly ids = new Map<Job, string>();

  private constructor(
    private readonly link: Link,
    private readonly pool: Pool,
    private readonly output: string,
  ) {
    const { bullmq, connection } = link;
    this.queue = new bullmq.Queue(QUEUE, { connection });
    this.events = new bullmq.QueueEvents(QUEUE, { connection });
    // `link.lost` reports a broken connection, once.
    this.queue.setMaxListeners(0).on('error', () => {});
    this.events.setMaxListeners(0).on('error', () => {});
  }

  /** `pool` reads the inputs here, to learn which files they draw in. */
  static async open(
    url: string,
    pool: Pool,
    output: string,
    note: (text: string) => void,
  ): Promise<Executor> {
    const executor = new QueueExecutor(await connect(url), pool, output);
    await executor.events.waitUntilReady();
    if ((await executor.queue.getWorkersCount()) === 0) {
      note(`waiting for a worker; start one with "cosyra worker --queue ${executor.link.address}"`);
    }
    return executor;
  }

  async run(job: Job, needs: Needs): Promise<Reply> {
    const packed = { ...job, luggage: await this.pack(job, needs) };
    // A study that was killed asks for the same ids again, and so finds its jobs and their replies.
    const jobId = `run-${digest(JSON.stringify([hostname(), resolve(this.output), packed]))}`;
    return Promise.race([this.link.lost, this.submit(job, packed, jobId)]);
  }

  async release(job: Job): Promise<void> {
    const id = this.ids.get(job);
    this.ids.delete(job);
    if (id !== undefined) await Promise.race([this.link.lost, this.queue.remove(id)]);
  }

  async close(): Promise<void> {
    await this.pool.close();
    const closing = Promise.allSettled([this.events.close(), this.queue.close()]);
    await Promise.race([closing, this.link.lost.catch(() => {})]);
    this.link.connection.disconnect();
  }

  private async submit(job: Job, packed: Job, jobId: string): Promise<Reply> {
    const queued = await this.queue.add('run', packed, { jobId }).catch((error) => {
      throw new InputError(`the queue at ${this.link.address} took no job: ${messageOf(error)}`);
    });
    this.ids.set(job, jobId);
    try {
      const reply: Reply | undefined = await queued.waitUntilFinished(this.events);
      if (reply?.sightings && isOutcome(reply.outcome)) return reply;
      throw new Error('its reply makes no sense');
    } catch (error) {
      return {
        outcome: failure('worker', `no worker finished the run: ${messageOf(error)}`),
        sightings: {},
      };
    }
  }

  private async pack(job: Job, { paths, reading }: Needs): Promise<Luggage> {
    const key = JSON.stringify([job.inputs, reading]);
    if (reading && !this.readings.has(key))
      this.readings.set(key, this.pool.run({ ...job, to: 'read' }));
    const drawnIn = Object.keys((await this.readings.get(key))?.sightings ?? {});
    const files: Luggage['files'] = {};
    for (const path of [...job.inputs, ...paths, ...drawnIn].map((each) => resolve(each)).sort()) {
      const kind = LOCAL_DISK.kindOf(path);
      if (kind) files[path] = kind === 'folder' ? null : readFileSync(path, 'base64');
    }
    return { folder: process.cwd(), files };
  }
}
