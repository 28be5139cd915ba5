/** What the inspector shows of an object, and the parts that all kinds of object share. */
import { rename, type Id, type TextField } from '@cosyra/picsil';
import type { Child } from '../dom';
import type { Draughtsman } from '../draughtsman';
import type { Session } from '../session';
import { field, textInput } from './controls';

export interface Form {
  title: string;
  fields: Child;
  /** Beside the fields stands one of the object's texts, or else tables. */
  text?: { field: TextField; label: string; value?: string; placeholder: string; names?: string[] };
  tables?: Child;
}

export interface Tools {
  session: Session;
  draughtsman: Draughtsman;
  /** The object's id now. A click can come just after the renaming that it set off. */
  id(): Id;
}

export function nameField({ draughtsman, id }: Tools, name: string): HTMLElement {
  return field(
    'Name',
    textInput('Name', name, (value) =>
      draughtsman.apply((document) => rename(document, id(), value)),
    ),
  );
}

/** Lets the inspector mark a control when a finding is about this object, or this text of it. */
export function standingFor<Control extends HTMLElement>(
  control: Control,
  id: Id,
  text?: TextField,
): Control {
  Object.assign(control.dataset, { object: id }, text && { text });
  return control;
}
