/** Edits the vectors or the pins, which are files beside the design. */
import type { RunMessage } from '@cosyra/editor/protocol';
import { box, button, hint } from '../dom';
import type { TrackedFile } from '../files';
import { ask, complain } from '../popups';
import { TextEditor } from '../text/text-editor';

export interface Starter {
  label: string;
  /** What the empty editor says. */
  advice: string;
  make(): Promise<string>;
}

export class SideText {
  readonly editor = new TextEditor();
  readonly element: HTMLElement;

  constructor(
    private readonly file: TrackedFile,
    { label, advice, make }: Starter,
  ) {
    const { holder, name, role } = file;
    const start = button(label, async () => {
      if (holder.text.trim() && !(await ask(`This replaces the ${role} that are here.`, 'Replace')))
        return;
      start.disabled = true;
      await make().then((text) => holder.replace(text), complain);
      start.disabled = false;
    });
    this.element = box(
      'column',
      box('bar', start, hint(`Saving writes ${name}.`)),
      this.editor.element,
    );
    this.editor.open({
      label: role,
      text: holder.text,
      placeholder: advice,
      isPlain: true,
      change: (text) => holder.replace(text),
    });
    holder.changed.listen(() => this.editor.update(holder.text));
  }

  mark(messages: RunMessage[]): void {
    this.editor.mark(
      messages.flatMap(({ severity, message, location }) =>
        severity !== 'note' && location?.file === this.file.name
          ? { severity, message, ...location }
          : [],
      ),
    );
  }
}
