/** Puts the panels together, leads from a problem to its place, and watches the disk. */
import type { SideRole } from '@cosyra/editor/protocol';
import type { Location } from '@cosyra/ir/portable';
import { APPENDIX, parseDocument, ROOT, type Finding, type Id } from '@cosyra/picsil';
import { Checker } from './checker';
import { box, element } from './dom';
import { Draughtsman } from './draughtsman';
import type { View } from './drawing/scene';
import type { TrackedFile } from './files';
import { commit, isHalfTyped, Tabs } from './panels/controls';
import { DiagramPane } from './panels/diagram-pane';
import { Header } from './panels/header';
import { Inspector } from './panels/inspector';
import { Sidebar } from './panels/sidebar';
import { SourcePane } from './panels/source-pane';
import { drawnId, spotAt, viewOf } from './places';
import { notify } from './popups';
import { server } from './server';
import type { Session } from './session';
import { SynthesisManager } from './synthesis/manager';

const WATCH_MILLISECONDS = 1000;

/** Dragging it sets the height of the panel below. */
function splitter(below: HTMLElement): HTMLElement {
  const bar = box('splitter');
  bar.onpointerdown = ({ pointerId }) => bar.setPointerCapture(pointerId);
  bar.onpointermove = ({ pointerId, clientY }) => {
    if (bar.hasPointerCapture(pointerId)) below.style.height = `${innerHeight - clientY}px`;
  };
  return bar;
}

export class Page {
  private readonly inspector: Inspector;
  private readonly diagram: DiagramPane;
  private readonly source: SourcePane;
  private readonly manager: SynthesisManager;
  private readonly header: Header;
  private readonly tabs: Tabs<'Diagram' | 'Source' | 'Synthesis'>;
  private readonly files: TrackedFile[];

  constructor(
    private readonly session: Session,
    design: TrackedFile,
    others: Record<SideRole, TrackedFile>,
  ) {
    const checker = new Checker(session);
    const draughtsman = new Draughtsman(session);
    this.files = [design, ...Object.values(others)];
    this.inspector = new Inspector(session, draughtsman, checker);
    this.diagram = new DiagramPane(session, draughtsman, checker, this.inspector);
    this.source = new SourcePane(session, checker);
    this.manager = new SynthesisManager(session, checker, others, (location) =>
      this.goToLine(location),
    );
    const panes = {
      Diagram: box(
        'column',
        this.diagram.element,
        splitter(this.inspector.element),
        this.inspector.element,
      ),
      Source: this.source.element,
      Synthesis: this.manager.element,
    };
    this.tabs = new Tabs(panes, () => this.drawTab());
    this.header = new Header(session, this.files, this.tabs.bar, () =>
      this.diagram.canvas.picture(),
    );
    const sidebar = new Sidebar(session, checker, {
      show: (view, selection) => this.show(view, selection),
      goTo: (finding) => this.goTo(finding),
    });
    document.body.append(this.header.element, element('main', {}, sidebar.element, this.tabs.body));
    this.diagram.draw();
    this.drawTab();
    session.changed.listen(() => session.fault && this.drawTab());
    addEventListener('keydown', (event) => this.press(event), true);
    void this.watch();
  }

  private drawTab(): void {
    const { current } = this.tabs;
    const { fault } = this.session;
    if (current === 'Diagram' && fault) {
      notify(`The diagrams cannot be shown until the source is mended: ${fault.message}`, 'error');
      this.tabs.show('Source');
      this.source.focus(fault.location);
    }
    if (current === 'Source') this.source.draw();
    if (current === 'Synthesis') this.manager.draw();
  }

  private show(view: View, selection?: Id[]): void {
    this.session.show(view, selection);
    this.tabs.show('Diagram');
  }

  private goTo(finding: Finding): void {
    const { session, diagram } = this;
    const { id, location } = finding;
    const isInSource =
      location?.file === session.file && (this.tabs.current === 'Source' || id === ROOT);
    if (isInSource) {
      this.tabs.show('Source');
      return this.source.focus(location);
    }
    this.show(id === APPENDIX ? session.view : viewOf(session.document, id), [drawnId(id)]);
    diagram.draw();
    diagram.canvas.reveal(drawnId(id));
    this.inspector.focusText(finding);
  }

  private goToLine(location: Location): void {
    const { text, file, fault } = this.session;
    if (location.file !== file) return;
    const parsed = fault ? undefined : parseDocument(text, file);
    const spot = parsed ? spotAt(parsed.document, parsed.places, location) : { id: ROOT, location };
    this.goTo({ severity: 'error', message: '', ...spot });
  }

  private press(event: KeyboardEvent): void {
    const { target, shiftKey } = event;
    const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : '';
    if (!['s', 'z', 'y'].includes(key) || document.querySelector('dialog[open]')) return;

    // Half-typed fields and the synthesis manager's texts have their own undoing.
    if (key !== 's' && (isHalfTyped(target) || this.tabs.current === 'Synthesis')) return;
    event.preventDefault();
    commit(target);
    if (key === 's') void this.header.save();
    else if (key === 'y' || shiftKey) this.session.redo();
    else this.session.undo();
  }

  private async watch(): Promise<void> {
    for (;;) {
      const status = await server.status().catch(() => undefined);
      this.header.setCutOff(!status);
      this.manager.update(status?.run);
      // A file that cannot be read now says so when it is saved.
      await Promise.allSettled(this.files.map((file) => file.notice(status?.versions[file.role])));
      await new Promise((resolve) => setTimeout(resolve, WATCH_MILLISECONDS));
    }
  }
}
