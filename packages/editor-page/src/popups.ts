/** Menus, questions and notices. */
import { box, button, element } from './dom';

export interface MenuItem {
  label: string;
  run(): unknown;
  isDisabled?: boolean;
}

export function showMenu(items: (MenuItem | false | undefined)[], event: MouseEvent): void {
  const entries = items.flatMap((item) =>
    item
      ? button(item.label, () => (menu.close(), item.run()), {
          role: 'menuitem',
          disabled: Boolean(item.isDisabled),
        })
      : [],
  );
  const menu: HTMLDialogElement = element('dialog', { className: 'menu', role: 'menu' }, entries);
  menu.onclose = () => menu.remove();
  menu.oncontextmenu = (each) => each.preventDefault();
  // A press on the backdrop has the dialog for its target.
  menu.onpointerdown = ({ target }) => target === menu && menu.close();
  menu.onkeydown = ({ key }) => {
    const usable = entries.filter(({ disabled }) => !disabled);
    const at = usable.findIndex((entry) => entry === document.activeElement);
    if (key === 'ArrowDown') usable[(at + 1) % usable.length]?.focus();
    if (key === 'ArrowUp') usable.at(at - 1)?.focus();
  };
  document.body.appendChild(menu).showModal();
  const anchor =
    event.currentTarget instanceof HTMLButtonElement && event.currentTarget.getBoundingClientRect();
  const [x, y] = anchor ? [anchor.left, anchor.bottom + 2] : [event.clientX, event.clientY];
  menu.style.left = `${Math.max(0, Math.min(x, innerWidth - menu.offsetWidth - 4))}px`;
  menu.style.top = `${Math.max(0, Math.min(y, innerHeight - menu.offsetHeight - 4))}px`;
}

export function ask(question: string, consent: string): Promise<boolean> {
  const dialog: HTMLDialogElement = element(
    'dialog',
    { className: 'question' },
    element('p', {}, question),
    box(
      'row end',
      button('Cancel', () => dialog.close()),
      button(consent, () => dialog.close('yes'), { className: 'primary', autofocus: true }),
    ),
  );
  document.body.appendChild(dialog).showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    };
  });
}

export function notify(text: string, tone: 'error' | 'note' = 'note'): void {
  document.querySelector('.notice')?.remove();
  const notice = element('div', { className: `notice ${tone}`, role: 'alert' }, text);
  document.body.append(notice);
  setTimeout(() => notice.remove(), 3000 + 50 * text.length);
}

export function complain(error: unknown): void {
  notify(error instanceof Error ? error.message : String(error), 'error');
}
