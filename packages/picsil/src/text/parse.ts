/** Reads a `.picsil` file. It throws only where the file's own syntax is broken; the checks find the rest. */
import type { Location } from '@cosyra/ir/portable';
import type { Places, TextField, TextOrigin } from '../findings';
import { APPENDIX, entriesOf, ROOT } from '../ids';
import { ACTIVATIONS, FORMAT_VERSION, LINK, RESET } from '../model';
import type {
  Arbitration,
  Commented,
  Controller,
  Diagram,
  DiagramNode,
  Equation,
  Flow,
  FlowKind,
  Layout,
  Member,
  NodeOf,
  PicsilDocument,
  Point,
  Range,
  Shape,
  State,
  Transition,
} from '../model';
import { FileScanner, type TextForm } from './file-scanner';
import { nameFault } from './words';

export interface ParsedDocument {
  document: PicsilDocument;
  places: Places;
}

export function parseDocument(text: string, file = 'design.picsil'): ParsedDocument {
  return new Parser(text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n'), file).file();
}

const NODE_KINDS = [
  'entity',
  'process',
  'store',
  'router',
  'connector',
  'controller',
  'element',
] as const;

const GAP = String.raw`(?:\s|\/\/.*\n|\/\*(?:(?!\*\/)[^])*\*\/)*`;
/** A name that no type comes before. */
const BARE_NAME = new RegExp(String.raw`[\w\\]+${GAP}[:;[]`, 'y');
const TRANSITION = new RegExp(String.raw`\w+${GAP}->`, 'y');

class Parser extends FileScanner {
  private readonly locations = new Map<object, Location>();
  private readonly textOrigins = new Map<object, [TextField, TextOrigin][]>();

  file(): ParsedDocument {
    const document = this.object(() => this.header());
    while (!this.atEnd()) {
      if (this.at('appendix')) {
        if (document.appendix) this.fail('there is already an appendix; join the two');
        document.appendix = this.object(() => {
          this.next();
          return this.withText({ text: '' }, 'text', 'braced');
        });
      } else if (this.at('layout')) this.layout(document.layout);
      else this.item(document.root);
    }
    this.close(document);
    return { document, places: this.placesIn(document) };
  }

  private header(): PicsilDocument {
    if (!this.accept('picsil'))
      this.expected(`'picsil ${FORMAT_VERSION};', which starts a design,`);
    const token = this.peek();
    if (this.integer() !== FORMAT_VERSION)
      this.fail(
        `this file has format ${token.text}, and this Cosyra reads ${FORMAT_VERSION}; upgrade it`,
        token,
      );
    this.expect(';');
    this.expect('design');
    const name = this.plainName();
    this.expect(';');
    return { name, root: { nodes: [], flows: [] }, layout: { shapes: {} } };
  }

  private placesIn(document: PicsilDocument): Places {
    const places: Places = { objects: new Map(), texts: new Map() };
    const { appendix } = document;
    for (const { id, object } of [
      { id: ROOT, object: document },
      ...(appendix ? [{ id: APPENDIX, object: appendix }] : []),
      ...entriesOf(document),
    ]) {
      places.objects.set(id, this.locations.get(object)!);
      for (const [field, origin] of this.textOrigins.get(object) ?? [])
        places.texts.set(`${id} ${field}`, origin);
    }
    return places;
  }

  private object<Item extends object>(parse: () => Item): Item {
    const location = this.location();
    const item = this.commented(parse);
    this.locations.set(item, location);
    return item;
  }

  private withText<Item extends object>(item: Item, field: TextField, form: TextForm): Item {
    const { text, origin } = this.embedded(form);
    this.textOrigins.set(item, [...(this.textOrigins.get(item) ?? []), [field, origin]]);
    return Object.assign(item, { [field]: text });
  }

  private contents(owner: Commented, item: () => void): void {
    this.expect('{');
    while (!this.at('}')) this.nested(item);
    this.close(owner);
    this.next();
  }

  private close(owner: Commented): void {
    const closing = this.takeComments();
    if (closing) owner.closing = closing;
  }

  private plainName(): string {
    const fault = this.peek().kind === 'word' ? nameFault(this.peek().text) : undefined;
    if (fault) this.fail(fault);
    return this.peek().kind === 'word' ? this.word() : this.expected('a name');
  }

  private item(diagram: Diagram): void {
    if (this.at('flow')) diagram.flows.push(this.object(() => this.flow()));
    else if (this.at('expand'))
      (diagram.expanded ??= []).push(
        this.object(() => {
          this.next();
          return this.ended({ name: this.word() });
        }),
      );
    else if (NODE_KINDS.some((kind) => this.at(kind)))
      diagram.nodes.push(this.object(() => this.node(diagram)));
    else if (this.keyword().startsWith('#')) this.fail('a directive belongs in the appendix');
    else this.expected(`one of ${NODE_KINDS.join(', ')}, flow`);
  }

  private ended<Item>(item: Item): Item {
    this.expect(';');
    return item;
  }

  private node(diagram: Diagram): DiagramNode {
    const kind = this.oneOf(NODE_KINDS);
    if (kind === 'process') return this.process();
    if (kind === 'store') return this.store();
    const name = this.plainName();
    if (kind === 'router') return this.ended({ kind, name, ...this.arbitration() });
    if (kind === 'element') {
      const index = this.plainName();
      this.expect('=');
      const range = this.range();
      return { kind, name, index, ...range, holds: this.list('{', '}', () => this.plainName()) };
    }
    const node: DiagramNode = { kind, name };
    if (kind !== 'controller' || !this.at('{')) return this.ended(node);
    if (diagram.controller)
      this.fail(`a diagram has one controller; draw it again with 'controller ${name};'`);
    const controller = (diagram.controller = { equations: [], states: [], transitions: [] });
    this.contents(node, () => this.controllerItem(controller));
    return node;
  }

  private range(): Range {
    const first = this.integer();
    return this.accept(':') ? { first, last: this.integer() } : { first: 1, last: first };
  }

  private process(): DiagramNode {
    // A tree address may be written, but it follows from the order.
    if (this.peek().kind === 'number') {
      do this.integer();
      while (this.accept('.'));
      this.expect(':');
    }
    const node: NodeOf<'process'> = { kind: 'process', name: this.plainName() };
    if (this.accept('abort')) node.aborts = true;
    if (this.accept(';')) return node;
    if (!this.accept('diagram')) return this.withText(node, 'body', 'block');
    const diagram = (node.diagram = { nodes: [], flows: [] });
    this.contents(node, () => this.item(diagram));
    return node;
  }

  private store(): DiagramNode {
    const node: NodeOf<'store'> = { kind: 'store', name: '' };
    if (this.peek().kind !== 'word') this.withText(node, 'type', 'braced');
    node.name = this.plainName();
    if (this.accept('=')) this.withText(node, 'contents', 'braced');
    return this.ended(Object.assign(node, this.arbitration()));
  }

  private arbitration(): Arbitration {
    return {
      ...(this.accept('round_robin') && { isRoundRobin: true }),
      ...(this.accept('priority') && { priority: this.separated(() => this.plainName()) }),
    };
  }

  private flowKind(): FlowKind | undefined {
    const kind = (['discrete', 'continuous', 'store', 'group', 'event'] as const).find((word) =>
      this.accept(word),
    );
    if (kind === 'discrete' && this.accept('event')) return 'event';
    return kind === 'continuous' && this.accept('event') ? 'continuous-event' : kind;
  }

  private typeOf(item: Flow | Member): void {
    if ((item.kind === 'discrete' || item.kind === 'continuous') && !this.sees(BARE_NAME))
      this.withText(item, 'type', 'type');
  }

  /** `<-` is two tokens, as in `a<-1`. */
  private arrow(): Member['arrow'] {
    if (!this.accept('<')) return this.oneOf(['->', '<->', '<-']);
    this.expect('-');
    return '<-';
  }

  private flow(): Flow {
    const start = this.next();
    const flow: Flow = { name: '', from: '', to: '' };
    if (this.accept('shared')) flow.isShared = true;
    const kind = this.flowKind();
    if (kind) flow.kind = kind;
    this.typeOf(flow);
    if (kind !== 'store') flow.name = kind ? this.plainName() : this.word();
    this.expect(':');
    const end = (): string => (this.accept(LINK) ? LINK : this.plainName());
    const [left, arrow, right] = [end(), this.arrow(), end()];
    [flow.from, flow.to] = arrow === '<-' ? [right, left] : [left, right];
    if (arrow === '<->') flow.isTwoWay = true;
    if ((kind === undefined) !== [left, right].includes(LINK))
      this.fail(
        kind
          ? "a flow at a link has the link's name, kind and type; write 'flow NAME: ...'"
          : 'this flow needs a kind: discrete, continuous, store, group, event or continuous event',
        start,
      );
    return this.withMembers(flow);
  }

  private withMembers<Item extends Flow | Member>(item: Item): Item {
    if (item.kind !== 'group') return this.ended(item);
    const members: Member[] = (item.members = []);
    this.contents(item, () => members.push(this.object(() => this.member())));
    return item;
  }

  private member(): Member {
    const arrow = this.arrow();
    const kind = this.at('store') ? undefined : (this.flowKind() as Member['kind'] | undefined);
    if (!kind) this.expected('discrete, continuous, group, event or continuous event');
    const member: Member = { name: '', arrow, kind };
    this.typeOf(member);
    member.name = this.plainName();
    if (this.accept('[')) {
      member.range = this.range();
      this.expect(']');
    }
    return this.withMembers(member);
  }

  private controllerItem({ equations, states, transitions }: Controller): void {
    if (this.sees(TRANSITION)) transitions.push(this.object(() => this.transition()));
    else if (this.at('state')) states.push(this.object(() => this.state()));
    else if (this.at('event') || this.at('action'))
      equations.push(this.object(() => this.equation()));
    else this.expected('state, event, action or a transition');
  }

  private equation(): Equation {
    const kind = this.oneOf(['event', 'action']);
    const name = this.plainName();
    this.expect('=');
    return this.ended(this.withText({ kind, name, expression: '' }, 'expression', 'expression'));
  }

  private state(): State {
    this.next();
    if (this.at(RESET)) this.fail(`'${RESET}' is a keyword; choose another name`);
    const state: State = { name: this.plainName(), table: [] };
    if (this.accept(';')) return state;
    this.contents(state, () => {
      if (this.at('state')) return void (state.states ??= []).push(this.object(() => this.state()));
      const activation = this.oneOf(ACTIVATIONS);
      for (const process of this.ended(this.separated(() => this.plainName())))
        state.table.push({ process, activation });
    });
    return state;
  }

  private transition(): Transition {
    const from = this.accept(RESET) ? RESET : this.plainName();
    this.expect('->');
    const transition: Transition = { from, to: this.plainName() };
    if (this.accept(':') && this.peek().kind === 'word') transition.event = this.word();
    if (this.accept('/')) transition.action = this.word();
    return this.ended(transition);
  }

  private layout(layout: Layout): void {
    this.commented(() => {
      this.next();
      this.contents(layout, () => {
        if (!this.at('/')) this.expected("an id, which starts with '/',");
        let id = '';
        const shape = this.commented(() => {
          do id += this.next().text;
          while (this.isAdjacent() && !this.at(';'));
          if (id in layout.shapes) this.fail(`${id} has been placed already`);
          return this.shape();
        });
        layout.shapes[id] = shape;
      });
      return layout;
    });
  }

  private shape(): Shape {
    const point = (): Point => [this.integer(), this.integer()];
    return this.ended({
      ...(this.accept('at') && { at: point() }),
      ...(this.accept('size') && { size: point() }),
      ...(this.accept('via') && { via: this.separated(point) }),
    });
  }
}
