/** A CodeMirror editor on a text that is kept elsewhere. */
import { acceptCompletion, autocompletion, type CompletionSource } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { bracketMatching, indentOnInput } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { Annotation, EditorState, type Extension } from '@codemirror/state';
import {
  EditorView,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
  placeholder,
} from '@codemirror/view';
import { LANGUAGE_KEYWORDS } from '@cosyra/picsil';
import { box } from '../dom';
import { CALLS, PICSIL } from './language';

export interface TextSubject {
  label: string;
  text: string;
  change(text: string): void;
  placeholder?: string;
  /** Plain text keeps a history of its own. PICSIL shares that of the design. */
  isPlain?: boolean;
  /** What completion offers beside the keywords. */
  names?(): string[];
}

/** Lines and columns count from 1. */
export interface Position {
  line?: number;
  column?: number;
}

export interface TextMark extends Position {
  severity: 'error' | 'warning';
  message: string;
}

const FROM_OUTSIDE = Annotation.define<boolean>();

function extensionsOf({ isPlain, names }: TextSubject): Extension {
  if (isPlain) return [history(), keymap.of(historyKeymap)];
  const complete: CompletionSource = (context) => {
    const word = context.matchBefore(/[A-Za-z_][\w\\]*/);
    const words = [...new Set([...(names?.() ?? []), ...CALLS, ...LANGUAGE_KEYWORDS])];
    // After a whole word, Enter must start a new line.
    if (!word || (words.includes(word.text) && !context.explicit)) return null;
    const options = words.filter((each) => each.startsWith(word.text)).map((label) => ({ label }));
    return { from: word.from, options };
  };
  return [
    PICSIL,
    indentOnInput(),
    bracketMatching(),
    autocompletion({ override: [complete], icons: false }),
    keymap.of([{ key: 'Tab', run: acceptCompletion }, indentWithTab]),
  ];
}

export class TextEditor {
  readonly element = box('text');
  private readonly view = new EditorView({ parent: this.element });

  get text(): string {
    return this.view.state.doc.toString();
  }

  open(subject: TextSubject): void {
    this.element.classList.toggle('plain', Boolean(subject.isPlain));
    const extensions = [
      lineNumbers(),
      lintGutter(),
      highlightActiveLineGutter(),
      placeholder(subject.placeholder ?? ''),
      extensionsOf(subject),
      keymap.of([...defaultKeymap, ...searchKeymap]),
      EditorView.contentAttributes.of({ 'aria-label': subject.label }),
      EditorView.updateListener.of(({ transactions }) => {
        if (transactions.some((each) => each.docChanged && !each.annotation(FROM_OUTSIDE)))
          subject.change(this.text);
      }),
    ];
    this.view.setState(EditorState.create({ doc: subject.text, extensions }));
  }

  /** Replaces only what differs, which keeps the cursor and the marks. */
  update(text: string): void {
    const old = this.text;
    if (old === text) return;
    const most = Math.min(old.length, text.length);
    let [start, end] = [0, 0];
    while (start < most && old[start] === text[start]) start++;
    while (start + end < most && old.at(-1 - end) === text.at(-1 - end)) end++;
    const changes = {
      from: start,
      to: old.length - end,
      insert: text.slice(start, text.length - end),
    };
    this.view.dispatch({ changes, annotations: FROM_OUTSIDE.of(true) });
  }

  /** `skipped` characters come before what the positions count from. */
  mark(marks: TextMark[], skipped = 0): void {
    const { state } = this.view;
    const diagnostics = marks.map(({ severity, message, ...position }) => {
      const from = this.offsetOf(position, skipped);
      const [word] = /^(?:[\w\\]+|.|)/.exec(state.sliceDoc(from, state.doc.lineAt(from).to))!;
      return { from, to: from + word.length, severity, message };
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  focus(position?: Position, skipped = 0): void {
    this.view.focus();
    if (!position) return;
    const anchor = this.offsetOf(position, skipped);
    this.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
    });
  }

  private offsetOf({ line = 1, column = 1 }: Position, skipped: number): number {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(doc.lines, doc.lineAt(skipped).number + line - 1));
    return Math.min(to, Math.max(from, skipped) + Math.max(0, column - 1));
  }
}
