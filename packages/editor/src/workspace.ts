/** One design, the files beside it, and its runs: all that the page can ask for. */
import { basename, dirname, extname, join, resolve } from 'node:path';
import { InputError, reasonOf } from '@cosyra/core';
import { DesignFolder } from './folder';
import { Job, type Task } from './job';
import { FLOWS, ROLES } from './protocol';
import type { Draft, OfferedFlow, Role, RunOrder, RunState, Status, StoredFile } from './protocol';
import { Refusal } from './refusal';

const MOST_OUTPUT_BYTES = 512 << 20;

/** The short runs that make a draft, by their flows. */
const DRAFTS: Record<string, (task: Task) => Task> = {
  simulate: (task) => ({ ...task, set: { cycles: 1 }, wanted: 'template.csv' }),
  layout: (task) => ({ ...task, to: 'pads', wanted: 'pads.csv' }),
};

export class Workspace {
  readonly folder: DesignFolder;
  private readonly stem: string;
  private readonly names: Record<Role, string>;
  private readonly jobs = new Set<Job>();
  private run?: Job;

  constructor(file: string) {
    if (extname(file).toLowerCase() !== '.picsil')
      throw new InputError('the editor opens PICSIL designs, whose names end in .picsil', { file });
    const stem = (this.stem = basename(file, extname(file)));
    this.names = {
      design: basename(file),
      vectors: `${stem}.csv`,
      pads: `${stem}.pads.csv`,
      pins: `${stem}.pcf`,
    };
    try {
      this.folder = new DesignFolder(dirname(resolve(file)));
      this.read('design');
    } catch (error) {
      const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
      const reason = isMissing ? 'its folder does not exist' : reasonOf(error);
      throw new InputError(`cannot open the design: ${reason}`, { file });
    }
  }

  read(role: string): StoredFile {
    return this.folder.read(this.nameOf(role));
  }

  write(role: string, { text, version }: Partial<StoredFile>): StoredFile {
    if (typeof text !== 'string' || typeof version !== 'string')
      throw new Refusal(400, 'saving takes a text and the version that it replaces');
    return this.folder.write(this.nameOf(role), text, version);
  }

  status(): Status {
    const versions = ROLES.flatMap((role) => {
      try {
        return [[role, this.folder.versionOf(this.names[role])]];
      } catch {
        // Reading or saving it says why.
        return [];
      }
    });
    return { versions: Object.fromEntries(versions), run: this.run?.state };
  }

  start(order: RunOrder): RunState {
    if (this.run?.isRunning) throw new Refusal(409, 'a flow is running; stop it first');
    const task = this.taskOf(order);
    const output = join('out', this.stem, task.flow);
    this.folder.resolveOutput(output);
    this.run = this.launch({ ...task, output }, (this.run?.state.number ?? 0) + 1);
    return this.run.state;
  }

  async stop(): Promise<Status> {
    await this.run?.stop();
    return this.status();
  }

  async draft(order: RunOrder, signal: AbortSignal): Promise<Draft> {
    const task = this.taskOf(order);
    if (!(task.flow in DRAFTS)) throw new Refusal(400, `${task.flow} makes no draft`);
    const job = this.launch(DRAFTS[task.flow](task));
    signal.addEventListener('abort', () => void job.stop());
    await job.ended;
    return { text: job.text, messages: job.state.messages };
  }

  /** A file that the last run wrote. */
  output(name: string): Buffer {
    const { files = [], folder = '' } = this.run?.state ?? {};
    const bytes =
      files.includes(name) && this.folder.bytesOf(join(folder, name), MOST_OUTPUT_BYTES);
    if (!bytes) throw new Refusal(404, `the last run has no ${name}`);
    return bytes;
  }

  async close(): Promise<void> {
    await Promise.all([...this.jobs].map((job) => job.stop()));
  }

  private nameOf(role: string): string {
    if (!Object.hasOwn(this.names, role)) throw new Refusal(404, 'there is no such file');
    return this.names[role as Role];
  }

  private launch(task: Task, number?: number): Job {
    const job = new Job(task, number);
    this.jobs.add(job);
    void job.ended.then(() => this.jobs.delete(job));
    return job;
  }

  private taskOf({ flow, settings, texts }: RunOrder): Task {
    if (typeof flow !== 'string' || !Object.hasOwn(FLOWS, flow))
      throw new Refusal(400, 'the editor offers no such flow');
    if (typeof texts?.design !== 'string') throw new Refusal(400, 'a run needs a design');
    const { options, files }: OfferedFlow = FLOWS[flow];
    const input = this.names.design;
    const task: Task = { folder: this.folder.path, flow, input, set: {}, texts: {} };
    task.texts[input] = texts.design;
    for (const [name, value] of Object.entries(settings ?? {})) {
      if (!options.some((option) => option.name === name))
        throw new Refusal(400, `the editor offers no option ${name} for ${flow}`);
      if (value !== '') task.set[name] = value;
    }
    for (const role of files) {
      const text = texts[role];
      if (typeof text !== 'string') continue;
      task.set[role] = this.names[role];
      task.texts[this.names[role]] = text;
    }
    return task;
  }
}
