/** Keeps a text in step with its file, and lets neither side overwrite the other unasked. */
import type { Role, StoredFile } from '@cosyra/editor/protocol';
import { Signal } from './dom';
import { notify } from './popups';
import { server, ServerError } from './server';

export interface Holder {
  readonly text: string;
  readonly changed: Signal;
  /** Takes the text as a step that can be undone. */
  replace(text: string): void;
}

/** Vectors, pads or pins. */
export class PlainText implements Holder {
  readonly changed = new Signal();

  constructor(public text: string) {}

  replace(text: string): void {
    this.text = text;
    this.changed.raise();
  }
}

export class TrackedFile {
  readonly changed = new Signal();
  /** What has appeared on disk while the page had changes of its own. */
  rival?: StoredFile;
  private work: Promise<unknown> = Promise.resolve();

  constructor(
    readonly role: Role,
    private stored: StoredFile,
    readonly holder: Holder,
  ) {
    holder.changed.listen(() => this.changed.raise());
  }

  get name(): string {
    return this.stored.name;
  }

  get isDirty(): boolean {
    return this.holder.text !== this.stored.text;
  }

  save(): Promise<void> {
    return this.inTurn(async () => {
      if (!this.isDirty) return;
      try {
        this.accept(await server.write(this.role, this.holder.text, this.stored.version));
      } catch (error) {
        if (error instanceof ServerError && error.status === 409) await this.compare();
        throw error;
      }
    });
  }

  /** Takes note of the version that the server has seen. */
  notice(version?: string): Promise<void> {
    return this.inTurn(async () => {
      if (version !== undefined && version !== (this.rival ?? this.stored).version)
        await this.compare();
    });
  }

  takeTheirs(): void {
    if (!this.rival) return;
    this.holder.replace(this.rival.text);
    this.accept(this.rival);
  }

  keepOurs(): Promise<void> {
    if (this.rival) this.accept(this.rival);
    return this.save();
  }

  private async compare(): Promise<void> {
    const found = await server.read(this.role);
    const isKnown = found.version === this.stored.version || found.text === this.holder.text;
    if (isKnown) return this.accept(found);
    // A file that has gone is no reason to drop the text.
    if (found.version === '') {
      notify(`${this.name} is no longer on disk; saving makes it again`);
      return this.accept(found);
    }
    this.rival = found;
    this.changed.raise();
    if (this.isDirty) return;
    this.takeTheirs();
    notify(`${this.name} changed on disk, and has been loaded again`);
  }

  private accept(stored: StoredFile): void {
    this.stored = stored;
    this.rival = undefined;
    this.changed.raise();
  }

  /** One request at a time, so that our own saving never looks like a change from outside. */
  private inTurn(task: () => Promise<void>): Promise<void> {
    const done = this.work.then(task);
    this.work = done.catch(() => {});
    return done;
  }
}
