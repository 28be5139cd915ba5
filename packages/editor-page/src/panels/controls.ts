/** The controls of forms. Each has a label by which the focus finds it again after a redraw. */
import { box, button, element, fill, type Child } from '../dom';

export const isHalfTyped = (target: unknown): target is HTMLInputElement =>
  target instanceof HTMLInputElement &&
  target.type !== 'checkbox' &&
  target.value !== target.defaultValue;

export function commit(target: unknown): void {
  if (isHalfTyped(target)) target.dispatchEvent(new Event('change', { bubbles: true }));
}

export function textInput(
  label: string,
  value: string,
  change: (value: string) => unknown,
  properties: Partial<HTMLInputElement> = {},
): HTMLInputElement {
  const input = element('input', {
    ariaLabel: label,
    value,
    spellcheck: false,
    autocomplete: 'off',
    ...properties,
  });
  input.defaultValue = value;
  input.onchange = () => {
    if (!isHalfTyped(input)) return;
    input.defaultValue = input.value;
    change(input.value.trim());
  };
  // A browser reports no change for a text that was carried over a redraw.
  input.onblur = () => commit(input);
  input.onkeydown = ({ key }) => {
    if (key === 'Escape') input.value = input.defaultValue;
    if (key === 'Enter') commit(input);
  };
  return input;
}

export function checkbox(
  label: string,
  checked: boolean,
  change: (checked: boolean) => unknown,
): HTMLElement {
  const input = element('input', { type: 'checkbox', ariaLabel: label, checked });
  input.onchange = () => change(input.checked);
  return element('label', { className: 'check' }, input, label);
}

export interface Choice<Value> {
  value: Value;
  text?: string;
  isDisabled?: boolean;
}

export function choice<Value extends string>(
  label: string,
  current: Value,
  choices: readonly (Value | Choice<Value>)[],
  change: (value: Value) => unknown,
): HTMLSelectElement {
  const all = choices.map((each): Choice<Value> =>
    typeof each === 'string' ? { value: each } : each,
  );
  // A name that no longer exists is still what the design says.
  if (!all.some(({ value }) => value === current)) all.push({ value: current });
  const options = all.map(({ value, text, isDisabled }) =>
    element(
      'option',
      { value, selected: value === current, disabled: Boolean(isDisabled) },
      text ?? value,
    ),
  );
  const select = element('select', { ariaLabel: label }, options);
  select.onchange = () => change(select.value as Value);
  return select;
}

export const field = (label: string, ...controls: Child[]): HTMLElement =>
  box('field', element('span', {}, label), box('row', controls));

export const heading = (...children: Child[]): HTMLElement => element('h2', {}, children);

export const removeButton = (what: string, run: () => unknown): HTMLElement =>
  button('×', run, { className: 'quiet', ariaLabel: `Delete ${what}`, title: `Delete ${what}` });

export function table(titles: Child[], rows: Child[][], className = ''): HTMLElement {
  const row = (tag: 'th' | 'td', cells: Child[]): HTMLElement =>
    element(
      'tr',
      {},
      cells.map((cell) => element(tag, {}, cell)),
    );
  return element(
    'table',
    { className },
    titles.length > 0 && row('th', titles),
    rows.map((cells) => row('td', cells)),
  );
}

/** Refills a form. The control that had the focus keeps it, and what was being typed into it. */
export function refill(parent: HTMLElement, ...children: Child[]): void {
  const active = document.activeElement;
  const label = parent.contains(active) && (active?.ariaLabel ?? active?.textContent);
  const range = active instanceof HTMLInputElement && [active.selectionStart, active.selectionEnd];
  // Chromium reports a change as it removes a field that is being edited.
  if (label && active instanceof HTMLInputElement) active.onchange = active.onblur = null;
  fill(parent, children);
  const controls = [...parent.querySelectorAll<HTMLElement>('input, select, button')];
  const heir = controls.find((each) => (each.ariaLabel ?? each.textContent) === label);
  heir?.focus();
  if (
    isHalfTyped(active) &&
    heir instanceof HTMLInputElement &&
    heir.defaultValue === active.defaultValue
  )
    heir.value = active.value;
  if (range && heir instanceof HTMLInputElement && heir.type === 'text')
    heir.setSelectionRange(range[0], range[1]);
}

/** A row of tabs, and the pane of the one that is chosen. */
export class Tabs<Name extends string> {
  readonly bar = element('div', { className: 'tabs', role: 'tablist' });
  readonly body = box('panes');
  current!: Name;

  constructor(
    private readonly panes: Record<Name, HTMLElement>,
    private readonly onShow: (name: Name) => void = () => {},
  ) {
    const names = Object.keys(panes) as Name[];
    fill(
      this.bar,
      names.map((name) => button(name, () => this.show(name), { role: 'tab' })),
    );
    fill(
      this.body,
      names.map((name) => panes[name]),
    );
    this.mark(names[0]);
  }

  show(name: Name): void {
    this.mark(name);
    this.onShow(name);
  }

  private mark(name: Name): void {
    this.current = name;
    for (const tab of this.bar.children) tab.ariaSelected = String(tab.textContent === name);
    for (const [each, pane] of Object.entries<HTMLElement>(this.panes)) pane.hidden = each !== name;
  }
}
