/** The tree of diagrams, and the list of problems. */
import { addressOf, APPENDIX, nodeId, processesOf, ROOT } from '@cosyra/picsil';
import type { Diagram, Finding, Id, State } from '@cosyra/picsil';
import type { Checker } from '../checker';
import { box, button, element, hint, type Child } from '../dom';
import type { View } from '../drawing/scene';
import { keyOf } from '../places';
import type { Session } from '../session';
import { heading, refill } from './controls';

const MOST_PROBLEMS = 200;

export interface Navigator {
  show(view: View, selection?: Id[]): void;
  goTo(finding: Finding): void;
}

export class Sidebar {
  private readonly outline = element('nav', { className: 'outline', ariaLabel: 'Diagrams' });
  private readonly problems = element('section', { className: 'problems', ariaLabel: 'Problems' });
  readonly element = element('aside', {}, this.outline, this.problems);

  constructor(
    private readonly session: Session,
    private readonly checker: Checker,
    private readonly navigator: Navigator,
  ) {
    session.changed.listen(() => this.drawOutline());
    checker.changed.listen(() => this.drawProblems());
    this.drawOutline();
  }

  private drawOutline(): void {
    const { document, view, selection } = this.session;
    const appendix = button('Appendix', () => this.navigator.show(view, [APPENDIX]), {
      ariaCurrent: String(selection[0] === APPENDIX),
    });
    const rows = box('tree', this.branch(document.root, ROOT, document.name, 0), appendix);
    // Left alone while it is the same, so that a click on it survives the edit that it sets off.
    if (!this.outline.lastChild?.isEqualNode(rows) || selection[0] === APPENDIX)
      refill(this.outline, heading('Design'), rows);
  }

  private row(view: View, name: string, note: string, depth: number): HTMLElement {
    const row = button([name, element('small', {}, note)], () => this.navigator.show(view), {
      ariaCurrent: String(keyOf(view) === keyOf(this.session.view)),
    });
    row.style.paddingLeft = `${10 + 14 * depth}px`;
    return row;
  }

  private branch(diagram: Diagram, id: Id, name: string, depth: number): Child {
    const nested = (states: State[], level: number): Child =>
      states.map(
        ({ name: within, states: inner = [] }) =>
          inner.length > 0 && [
            this.row({ diagram: id, states: { within } }, within, 'state', level),
            nested(inner, level + 1),
          ],
      );
    const symbol = diagram.nodes.find(({ kind }) => kind === 'controller');
    return [
      this.row({ diagram: id }, name, addressOf(this.session.document, id), depth),
      symbol &&
        diagram.controller && [
          this.row({ diagram: id, states: {} }, symbol.name, 'controller', depth + 1),
          nested(diagram.controller.states, depth + 2),
        ],
      processesOf(diagram).map(
        (each) =>
          each.diagram && this.branch(each.diagram, nodeId(id, each.name), each.name, depth + 1),
      ),
    ];
  }

  private drawProblems(): void {
    const { findings } = this.checker;
    const rows = findings.slice(0, MOST_PROBLEMS).map((finding) => {
      const { severity, message, id, within, location } = finding;
      const isElsewhere = location && (id === ROOT || location.file !== this.session.file);
      const place = isElsewhere
        ? `${location.file}:${location.line ?? 1}`
        : id.replace(/^\//, '') + (within ? `, line ${within.line}` : '');
      return button([message, element('small', {}, place)], () => this.navigator.goTo(finding), {
        className: `problem ${severity}`,
      });
    });
    refill(
      this.problems,
      heading(findings.length > 0 ? `Problems (${findings.length})` : 'Problems'),
      rows.length > 0 ? rows : hint('None.'),
    );
  }
}
