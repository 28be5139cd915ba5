/** The panel under the diagram, which edits what is selected. */
import * as picsil from '@cosyra/picsil';
import type { Finding, Id } from '@cosyra/picsil';
import type { Checker } from '../checker';
import { box, button, fill, hint, type Child } from '../dom';
import type { Draughtsman } from '../draughtsman';
import { findEntry, keyOf } from '../places';
import type { Session } from '../session';
import { TextEditor } from '../text/text-editor';
import { controllerTables, stateForm, transitionForm } from './controller-form';
import { field, heading, refill, textInput } from './controls';
import { flowForm, linkForm } from './flow-form';
import type { Form, Tools } from './form';
import { connectField, nodeForm } from './node-form';

export class Inspector {
  readonly tools: Tools;
  private readonly fields = box('fields');
  private readonly tables = box('tables');
  private readonly editor = new TextEditor();
  private readonly caption = heading();
  private readonly textPane = box('text-pane', this.caption, this.editor.element);
  readonly element = box('inspector', this.fields, this.textPane, this.tables);
  private form?: Form;
  private shown?: { text: string; subject: string };
  /** The object whose form is shown. */
  private owner?: Id;
  private isPressed = false;

  constructor(
    private readonly session: Session,
    private readonly draughtsman: Draughtsman,
    private readonly checker: Checker,
  ) {
    this.tools = { session, draughtsman, id: () => session.selection[0] };
    // A field reports its change as the focus leaves it. Redrawing then would swallow the Tab or click.
    const later = (): void => void setTimeout(() => this.isPressed || this.draw());
    session.changed.listen(later);
    checker.changed.listen(() => this.mark());
    this.element.addEventListener(
      'pointerdown',
      ({ target }) => (this.isPressed = !(target instanceof HTMLSelectElement)),
    );
    for (const type of ['pointerup', 'pointercancel'])
      addEventListener(type, () => this.isPressed && ((this.isPressed = false), later()), true);
    this.element.addEventListener('change', () => this.shown && (this.shown.text = ''));
    this.draw();
  }

  focusName(): void {
    this.draw();
    const name = this.fields.querySelector<HTMLInputElement>('[aria-label=Name]');
    name?.focus();
    name?.select();
  }

  /** Puts the cursor into the object's text: at a finding's place, if it has one. */
  focusText(finding?: Finding): void {
    this.draw();
    const control = finding && this.controls().find((each) => isAbout(finding, each));
    if (control) control.focus();
    else if (this.form?.text) this.editor.focus(finding?.within, this.skipped());
    else if (!finding) this.focusName();
  }

  private draw(): void {
    const { text, view, selection } = this.session;
    const subject = `${keyOf(view)} ${selection.join()}`;
    if (this.shown?.text === text && this.shown.subject === subject) return;
    const isRenamed =
      this.owner !== picsil.APPENDIX && !findEntry(this.session.document, this.owner);
    const oldField =
      this.shown?.subject === subject || isRenamed ? this.form?.text?.field : undefined;
    this.owner = selection[0];
    this.shown = { text, subject };
    const form = (this.form = this.formOfSelection());
    const canDelete = selection.some((id) => findEntry(this.session.document, id));
    const remove = button('Delete', () => this.draughtsman.delete(this.session.selection), {
      className: 'quiet',
    });
    refill(this.fields, heading(form.title, canDelete && remove), form.fields);
    refill(this.tables, !form.text && form.tables);
    this.tables.hidden = Boolean(form.text);
    this.textPane.hidden = !form.text;
    if (form.text) this.drawText(form.text, form.text.field === oldField);
    if (this.checker.isCurrent) this.mark();
  }

  private drawText(
    { field, label, value = '', placeholder, names = [] }: Form['text'] & object,
    isSame: boolean,
  ): void {
    fill(this.caption, label, names.length > 0 && hint(`flows: ${names.join(', ')}`));
    // The document keeps a text without the blanks around it, which the user may be typing.
    if (isSame) return void (this.editor.text.trim() === value || this.editor.update(value));
    this.editor.open({
      label,
      text: value,
      placeholder,
      names: () => this.form?.text?.names ?? [],
      change: (text) => {
        // The object may have been renamed by the very click that came here.
        const id = this.owner!;
        const own =
          id === picsil.APPENDIX || findEntry(this.session.document, id) ? id : this.tools.id();
        this.draughtsman.apply(
          (document) => picsil.setText(document, own, field, text),
          `${own} ${field}`,
        );
      },
    });
  }

  private skipped(): number {
    return Math.max(0, this.editor.text.search(/\S/));
  }

  private controls(): HTMLElement[] {
    return [...this.element.querySelectorAll<HTMLElement>('[data-object]')];
  }

  private mark(): void {
    const { findings } = this.checker;
    for (const control of this.controls()) {
      const finding = findings.find((each) => isAbout(each, control));
      control.ariaInvalid = String(Boolean(finding));
      control.title = finding?.message ?? '';
    }
    const own = findings.filter(
      ({ id, within }) =>
        id === this.tools.id() && within && within.field === this.form?.text?.field,
    );
    this.editor.mark(
      own.map(({ severity, message, within }) => ({ severity, message, ...within })),
      this.skipped(),
    );
  }

  private formOfSelection(): Form {
    const { tools, session } = this;
    const { document, selection, view } = session;
    if (selection.length > 1)
      return { title: `${selection.length} objects`, fields: hint('Drag one to move them all.') };
    const [id]: (Id | undefined)[] = selection;
    if (id === picsil.APPENDIX) {
      const placeholder = '// For example:\n#define WORDS 16\ntypedef boolean{0:7} BYTE;';
      const text = {
        field: 'text',
        label: 'Appendix',
        value: document.appendix?.text,
        placeholder,
      } as const;
      return {
        title: 'appendix',
        fields: hint('Constants, types, procedures and functions for the whole design.'),
        text,
      };
    }
    const entry = findEntry(document, id);
    if (entry?.kind === 'node') return nodeForm(tools, entry);
    if (entry?.kind === 'flow') return flowForm(tools, entry);
    if (entry?.kind === 'state') return stateForm(tools, entry, connectField(tools));
    if (entry?.kind === 'transition') return transitionForm(tools, entry);
    const level = picsil.levelAt(document, view.diagram);
    const link = picsil
      .visibleLinks(level)
      .find(({ name }) => picsil.linkId(level.id, name) === id);
    if (link) return linkForm(tools, link, connectField(tools));
    if (view.states)
      return {
        title: 'controller',
        fields: advice('state', 'transition'),
        tables: controllerTables(tools, level.diagram),
      };
    return {
      title: `diagram ${picsil.addressOf(document, level.id)}`,
      fields: this.designName(),
      tables: box('section', advice('node', 'flow')),
    };
  }

  private designName(): Child {
    const rename = (name: string): unknown =>
      this.draughtsman.apply((document) => ({
        document: { ...document, name: picsil.createDocument(name).name },
        moved: new Map(),
      }));
    return field('Design', textInput('Design', this.session.document.name, rename));
  }
}

function isAbout({ id, within }: Finding, { dataset }: HTMLElement): boolean {
  return id === dataset.object && (within?.field ?? dataset.text) === dataset.text;
}

function advice(figure: string, wire: string): Child {
  return [
    hint(`Add a ${figure} from the bar above the diagram, or with a right click.`),
    hint(`To draw a ${wire}, point at a ${figure} and drag its blue arrow onto another.`),
    hint('Click an object to edit it here. A double click opens it.'),
    hint('The wheel pans, and zooms with Ctrl.'),
  ];
}
