/** The design as it is being edited: its history, what is in view, and what is selected. */
import { InputError } from '@cosyra/ir/portable';
import { createDocument, parseDocument, printDocument, ROOT, stateId } from '@cosyra/picsil';
import type { Edited, Finding, Id, PicsilDocument } from '@cosyra/picsil';
import { Signal } from './dom';
import type { View } from './drawing/scene';
import type { Holder } from './files';
import { trailOf } from './places';

const MOST_STEPS = 500;
/** Typing into one text is one step until it pauses for this long. */
const PAUSE_MILLISECONDS = 1000;

interface Version {
  /** What saving writes. It stays as it was typed or read until a diagram is edited. */
  text: string;
  /** With a fault, the last that could be read. */
  document: PicsilDocument;
  fault?: Finding;
}

interface Step extends Version {
  view: View;
  selection: Id[];
}

export class Session implements Holder {
  readonly changed = new Signal();
  private now: Step;
  private readonly past: Step[] = [];
  private future: Step[] = [];
  private typing?: { key: string; time: number };

  constructor(
    readonly file: string,
    text: string,
  ) {
    const version = this.read(text, createDocument('design'));
    this.now = { ...version, view: { diagram: ROOT }, selection: [] };
  }

  get text(): string {
    return this.now.text;
  }

  get document(): PicsilDocument {
    return this.now.document;
  }

  /** Why the text cannot be read as a design. */
  get fault(): Finding | undefined {
    return this.now.fault;
  }

  get view(): View {
    return this.now.view;
  }

  get selection(): Id[] {
    return this.now.selection;
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** Throws an `InputError` if the edit is refused. Edits with the same `key` in quick succession are one step. */
  edit<Result extends Edited>(change: (document: PicsilDocument) => Result, key?: string): Result {
    if (this.fault) throw new InputError('the source cannot be read; mend it first');
    const edited = change(this.document);
    const { document, moved } = edited;
    const follow = (id: Id): Id => moved.get(id) ?? id;
    const { diagram, states } = this.view;
    const within = states?.within && follow(stateId(diagram, states.within)).split(':').at(-1);
    const view = { diagram: follow(diagram), ...(states && { states: { within } }) };
    const text = printDocument(document);
    this.advance({ text, document, view, selection: this.selection.map(follow) }, key);
    return edited;
  }

  replace(text: string, key?: string): void {
    this.advance(
      { ...this.read(text, this.document), view: this.view, selection: this.selection },
      key,
    );
  }

  show(view: View, selection: Id[] = []): void {
    this.become({ ...this.now, view, selection });
  }

  select(selection: Id[]): void {
    this.show(this.view, selection);
  }

  undo(): void {
    this.travel(this.past, this.future);
  }

  redo(): void {
    this.travel(this.future, this.past);
  }

  private read(text: string, fallback: PicsilDocument): Version {
    try {
      return { text, document: parseDocument(text, this.file).document };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { message, location } = error;
      return {
        text,
        document: fallback,
        fault: { severity: 'error', message, location, id: ROOT },
      };
    }
  }

  private advance(next: Step, key?: string): void {
    if (next.text === this.text) return;
    const time = performance.now();
    const isSameStep =
      key && key === this.typing?.key && time - this.typing.time < PAUSE_MILLISECONDS;
    if (!isSameStep) this.past.push(this.now);
    if (this.past.length > MOST_STEPS) this.past.shift();
    this.future = [];
    this.typing = key ? { key, time } : undefined;
    this.become(next);
  }

  private travel(from: Step[], to: Step[]): void {
    const step = from.pop();
    if (!step) return;
    to.push(this.now);
    this.typing = undefined;
    this.become(step);
  }

  private become(step: Step): void {
    this.now = { ...step, view: trailOf(step.document, step.view).at(-1)!.view };
    this.changed.raise();
  }
}
