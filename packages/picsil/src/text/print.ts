/** Writes a `.picsil` file, with one object to a line where it can. `parseDocument` gives the same back. */
import { InputError } from '@cosyra/ir/portable';
import { addressOf, entriesOf } from '../ids';
import { FORMAT_VERSION } from '../model';
import type {
  Arbitration,
  Commented,
  Controller,
  Diagram,
  DiagramNode,
  Flow,
  Member,
  PicsilDocument,
  Shape,
  State,
} from '../model';
import { FileScanner, type TextForm } from './file-scanner';

export function printDocument(document: PicsilDocument): string {
  const { name, appendix, root, layout, closing } = document;
  const shapes = Object.entries(layout.shapes).map(([id, shape]) => printShape(id, shape));
  const hasLayout = shapes.length > 0 || layout.above || layout.beside || layout.closing;
  return `${paragraphs([
    commented(document, `picsil ${FORMAT_VERSION};\ndesign ${name};`),
    appendix && commented(appendix, `appendix ${embedded(appendix.text, 'braced', true)}`),
    printDiagram(root),
    hasLayout && commented(layout, `layout ${braced(shapes.join('\n'), layout)}`),
    closing,
  ])}\n`;
}

/** The appendix and the entries of all processes, stores and flows, for reading. */
export function printDictionary(document: PicsilDocument): string {
  const entries = entriesOf(document).map(({ kind, id, object, diagram }) => {
    if (kind === 'flow' && (object.type !== undefined || object.members)) return printFlow(object);
    if (kind !== 'node') return undefined;
    if (object.kind === 'store') return printNode(object, diagram);
    if (object.kind !== 'process' || object.body === undefined) return undefined;
    return `process ${addressOf(document, id)} : ${object.name}\n${object.body}`;
  });
  return `${paragraphs([document.appendix?.text, ...entries])}\n`;
}

const paragraphs = (parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join('\n\n');

const words = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');

/** A blank line sets off what takes several lines. */
function spaced(items: string[]): string {
  const isLong = (at: number): boolean => items[at].includes('\n');
  return items
    .map((item, at) => (at === 0 ? '' : isLong(at) || isLong(at - 1) ? '\n\n' : '\n') + item)
    .join('');
}

function commented({ above, beside }: Commented, text: string): string {
  return `${above ? `${above}\n` : ''}${words(text, beside)}`;
}

function braced(text: string, { closing }: Commented = {}): string {
  const inner = [text, closing].filter(Boolean).join('\n');
  return inner ? `{\n${inner.replace(/^(?=.)/gm, '  ')}\n}` : '{}';
}

/** An unfinished text, such as a body that lacks its `end`, goes in quotes, so that the file still opens. */
function embedded(text: string, form: TextForm, isLong = /\n|\/\/|#|.{60}/.test(text)): string {
  const own = text.trim();
  const written = form !== 'braced' ? own : isLong ? braced(own) : `{ ${own} }`;
  if (readsBack(written, form)) return written;
  return own
    .split('\n')
    .map((line) => JSON.stringify(line))
    .join('\n');
}

function readsBack(written: string, form: TextForm): boolean {
  try {
    const scanner = new FileScanner(`${written};`, '');
    if (scanner.peek().kind === 'string' || scanner.at(';')) return false;
    if (form === 'type' && scanner.at('event')) return false;
    scanner.embedded(form);
    return scanner.at(';') && scanner.offsetOf() === written.length && !scanner.takeComments();
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function printDiagram(diagram: Diagram): string {
  return paragraphs([
    spaced(diagram.nodes.map((node) => commented(node, printNode(node, diagram)))),
    diagram.expanded?.map((link) => commented(link, `expand ${link.name};`)).join('\n'),
    spaced(diagram.flows.map((flow) => commented(flow, printFlow(flow)))),
  ]);
}

function printNode(node: DiagramNode, { nodes, controller }: Diagram): string {
  const { kind, name } = node;
  switch (kind) {
    case 'process': {
      const head = words(kind, name, node.aborts && 'abort');
      if (node.diagram) return `${head} diagram ${braced(printDiagram(node.diagram), node)}`;
      if (node.body === undefined) return `${head};`;
      const body = embedded(node.body, 'block');
      return `${head}${body.includes('\n') && !body.startsWith('{') ? '\n' : ' '}${body}`;
    }
    case 'store': {
      const type = node.type !== undefined && embedded(node.type, 'braced');
      const contents = node.contents !== undefined && `= ${embedded(node.contents, 'braced')}`;
      return `${words(kind, type, name, contents, printArbitration(node))};`;
    }
    case 'router':
      return `${words(kind, name, printArbitration(node))};`;
    case 'element':
      return `element ${name} ${node.index} = ${node.first}:${node.last} { ${node.holds.join(', ')} }`;
    default:
      return controller && node === nodes.find((each) => each.kind === 'controller')
        ? `controller ${name} ${braced(printController(controller), node)}`
        : `${kind} ${name};`;
  }
}

function printArbitration({ isRoundRobin, priority = [] }: Arbitration): string {
  return words(
    isRoundRobin && 'round_robin',
    priority.length > 0 && `priority ${priority.join(', ')}`,
  );
}

function printDefinition({ kind, type, name }: Flow | Member): string {
  return words(kind?.replace('-', ' '), type !== undefined && embedded(type, 'type'), name);
}

function printFlow(flow: Flow): string {
  const head = words('flow', flow.isShared && 'shared', printDefinition(flow));
  return `${head}: ${flow.from} ${flow.isTwoWay ? '<->' : '->'} ${flow.to}${printMembers(flow)}`;
}

function printMembers(group: Flow | Member): string {
  if (group.kind !== 'group') return ';';
  const members = (group.members ?? []).map((member) => {
    const { arrow, range } = member;
    const bounds = range ? `[${range.first}:${range.last}]` : '';
    return commented(member, `${arrow} ${printDefinition(member)}${bounds}${printMembers(member)}`);
  });
  return ` ${braced(members.join('\n'), group)}`;
}

function printController({ equations, states, transitions }: Controller): string {
  return paragraphs([
    equations
      .map((each) =>
        commented(each, `${each.kind} ${each.name} = ${embedded(each.expression, 'expression')};`),
      )
      .join('\n'),
    states.map(printState).join('\n'),
    transitions
      .map((transition) => {
        const { from, to, event, action } = transition;
        const label = words(event, action && `/ ${action}`);
        return commented(transition, `${from} -> ${to}${label && `: ${label}`};`);
      })
      .join('\n'),
  ]);
}

function printState(state: State): string {
  const { name, table, states = [], closing } = state;
  const rows = table
    .map(({ process, activation }, at) => {
      const start = table[at - 1]?.activation === activation ? '' : `${activation} `;
      return `${start}${process}${table[at + 1]?.activation === activation ? ',' : ';'}`;
    })
    .join(' ');
  if (states.length === 0 && !closing)
    return commented(state, `state ${name}${rows ? ` { ${rows} }` : ';'}`);
  const inner = [rows, ...states.map(printState)].filter(Boolean).join('\n');
  return commented(state, `state ${name} ${braced(inner, state)}`);
}

function printShape(id: string, shape: Shape): string {
  const { at, size, via = [] } = shape;
  const points = (word: string, list: (number[] | undefined)[]): string | undefined =>
    list[0] && `${word} ${list.map((point) => point!.map(Math.round).join(' ')).join(', ')}`;
  return commented(
    shape,
    `${words(id, points('at', [at]), points('size', [size]), points('via', via))};`,
  );
}
