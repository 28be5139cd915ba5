/** The bar at the top: saving, undoing, exporting, and what has gone wrong with a file. */
import { printDictionary } from '@cosyra/picsil';
import { box, button, download, element, fill, printOnly, type Child } from '../dom';
import type { TrackedFile } from '../files';
import { trailOf } from '../places';
import { complain, showMenu } from '../popups';
import type { Session } from '../session';

export class Header {
  readonly element: HTMLElement;
  private readonly banners = box('banners');
  private readonly state = element('span', { className: 'hint state' });
  private readonly undo: HTMLButtonElement;
  private readonly redo: HTMLButtonElement;
  private isCutOff = false;

  constructor(
    private readonly session: Session,
    private readonly files: TrackedFile[],
    tabs: HTMLElement,
    private readonly picture: () => SVGElement,
  ) {
    this.undo = button('Undo', () => session.undo(), { title: 'Ctrl+Z' });
    this.redo = button('Redo', () => session.redo(), { title: 'Ctrl+Shift+Z' });
    const bar = box(
      'bar top',
      box('row file', element('h1', {}, session.file), this.state),
      tabs,
      box(
        'row end',
        this.undo,
        this.redo,
        button('Export ▾', (event) => this.showExports(event), { ariaLabel: 'Export' }),
        button('Save', () => this.save(), { className: 'primary', title: 'Ctrl+S' }),
      ),
    );
    this.element = element('header', {}, bar, this.banners);
    for (const file of files) file.changed.listen(() => this.draw());
    addEventListener('beforeunload', (event) => this.isDirty && event.preventDefault());
    this.draw();
  }

  private get isDirty(): boolean {
    return this.files.some(({ isDirty }) => isDirty);
  }

  async save(): Promise<void> {
    await Promise.all(
      this.files.map((file) =>
        file.save().catch((error: Error) => complain(`Not saved: ${error.message}`)),
      ),
    );
  }

  setCutOff(isCutOff: boolean): void {
    if (this.isCutOff === isCutOff) return;
    this.isCutOff = isCutOff;
    this.draw();
  }

  private draw(): void {
    const { session, isDirty } = this;
    document.title = `${isDirty ? '• ' : ''}${session.file} – Cosyra`;
    this.state.textContent = isDirty ? 'not saved' : 'saved';
    [this.undo.disabled, this.redo.disabled] = [!session.canUndo, !session.canRedo];
    const banner = (...children: Child[]): HTMLElement =>
      element('div', { className: 'banner', role: 'alert' }, children);
    const banners = box(
      '',
      this.isCutOff &&
        banner(
          "The editor's server has stopped, so nothing can be saved.",
          button('Download the design', () => this.downloadDesign()),
        ),
      this.files.map(
        (file) =>
          file.rival &&
          banner(
            `${file.name} has changed on disk, and here too.`,
            button('Load it from disk', () => file.takeTheirs()),
            button('Overwrite it', () => file.keepOurs().catch(complain)),
          ),
      ),
    );
    if (!banners.isEqualNode(this.banners.firstChild)) fill(this.banners, banners);
  }

  private downloadDesign(): void {
    download(this.session.file, 'text/plain', this.session.text);
  }

  private showExports(event: MouseEvent): void {
    const { document, view, fault } = this.session;
    const stem = trailOf(document, view)
      .map(({ name }) => name)
      .join('-');
    const svg = (): string => `${new XMLSerializer().serializeToString(this.picture())}\n`;
    const ofDiagrams = [
      { label: 'Diagram as SVG', run: () => download(`${stem}.svg`, 'image/svg+xml', svg()) },
      {
        label: 'Dictionary as text',
        run: () =>
          download(`${document.name}-dictionary.txt`, 'text/plain', printDictionary(document)),
      },
      { label: 'Print the diagram', run: () => printOnly(this.picture()) },
      {
        label: 'Print the dictionary',
        run: () => printOnly(element('pre', {}, printDictionary(document))),
      },
    ];
    showMenu(
      [
        ...ofDiagrams.map((item) => ({ ...item, isDisabled: Boolean(fault) })),
        { label: 'A copy of the design', run: () => this.downloadDesign() },
      ],
      event,
    );
  }
}
