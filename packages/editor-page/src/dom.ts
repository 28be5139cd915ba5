/** Builds the page's elements. A string becomes a text node, so no name is ever read as markup. */

export type Child = Node | string | false | undefined | Child[];

const nodesOf = (children: Child[]): (Node | string)[] =>
  children.flatMap((child) => (Array.isArray(child) ? nodesOf(child) : child || []));

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...nodesOf(children));
  return made;
}

export function svgElement(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: Child[]
): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...nodesOf(children));
  return made;
}

export const box = (className: string, ...children: Child[]): HTMLDivElement =>
  element('div', { className }, children);

export const hint = (...children: Child[]): HTMLElement =>
  element('p', { className: 'hint' }, children);

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...nodesOf(children));
}

export function button(
  label: Child,
  onclick: (event: MouseEvent) => unknown,
  properties: Partial<HTMLButtonElement> = {},
): HTMLButtonElement {
  return element('button', { type: 'button', onclick, ...properties }, label);
}

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Prints this alone, without the editor around it. */
export function printOnly(content: Node): void {
  const sheet = document.body.appendChild(box('sheet', content));
  addEventListener('afterprint', () => sheet.remove(), { once: true });
  print();
}

/** Tells its listeners that something has changed, once for all changes in one turn. */
export class Signal {
  private readonly listeners: (() => void)[] = [];
  private isDue = false;

  listen(listener: () => void): void {
    this.listeners.push(listener);
  }

  raise(): void {
    if (this.isDue) return;
    this.isDue = true;
    queueMicrotask(() => {
      this.isDue = false;
      for (const listener of this.listeners) listener();
    });
  }
}
