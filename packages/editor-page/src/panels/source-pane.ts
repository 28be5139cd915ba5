/** The whole file as text. It is the only view of a file whose syntax is broken. */
import type { Checker } from '../checker';
import type { Session } from '../session';
import { TextEditor, type Position } from '../text/text-editor';

export class SourcePane {
  private readonly editor = new TextEditor();
  readonly element = this.editor.element;

  constructor(
    private readonly session: Session,
    private readonly checker: Checker,
  ) {
    this.editor.open({
      label: 'Source',
      text: '',
      change: (text) => session.replace(text, 'source'),
    });
    session.changed.listen(() => this.element.hidden || this.editor.update(session.text));
    checker.changed.listen(() => this.element.hidden || this.draw());
  }

  draw(): void {
    const { session, checker, editor } = this;
    editor.update(session.text);
    if (!checker.isCurrent) return;
    const own = checker.findings.filter(({ location }) => location?.file === session.file);
    editor.mark(own.map(({ severity, message, location }) => ({ severity, message, ...location })));
  }

  focus(position?: Position): void {
    this.editor.focus(position);
  }
}
