import * as picsil from '@cosyra/picsil';
import type { DiagramNode, EntryOf, NodeOf, NodeSettings } from '@cosyra/picsil';
import { box, button, hint, type Child } from '../dom';
import { viewWithin } from '../places';
import { checkbox, choice, field, heading, table, textInput } from './controls';
import { controllerTables } from './controller-form';
import { nameField, standingFor, type Form, type Tools } from './form';

const DIRECTIONS = { in: 'in', out: 'out', both: 'both ways' };

function configure({ draughtsman, id }: Tools, settings: NodeSettings): void {
  draughtsman.apply((document) => picsil.configureNode(document, id(), settings));
}

function open({ session, id }: Tools): void {
  const view = viewWithin(session.document, id());
  if (view) session.show(view);
}

export function decompose(tools: Tools): void {
  if (tools.draughtsman.apply((document) => picsil.decompose(document, tools.id()))) open(tools);
}

export function makePrimitive({ draughtsman, id }: Tools): void {
  const own = id();
  void draughtsman.applyWithConsent((document) => picsil.makePrimitive(document, own));
}

function processFields(tools: Tools, node: NodeOf<'process'>): Child {
  return [
    checkbox('Abort when switched off', Boolean(node.aborts), (aborts) =>
      configure(tools, { aborts }),
    ),
    box(
      'row',
      node.diagram
        ? [
            button('Open its diagram', () => open(tools)),
            button('Make primitive', () => makePrimitive(tools)),
          ]
        : button('Decompose', () => decompose(tools), { title: 'Give it a diagram of its own' }),
    ),
  ];
}

function arbitrationFields(tools: Tools, node: NodeOf<'store' | 'router'>): Child {
  const setPriority = (text: string): void =>
    configure(tools, { priority: text ? text.split(/[\s,]+/).filter(Boolean) : undefined });
  return [
    field(
      'Priority',
      textInput('Priority', node.priority?.join(', ') ?? '', setPriority, {
        placeholder: 'processes, highest first',
      }),
    ),
    checkbox('Round robin', Boolean(node.isRoundRobin), (isRoundRobin) =>
      configure(tools, { isRoundRobin }),
    ),
  ];
}

function elementFields(tools: Tools, node: NodeOf<'element'>): Child {
  const bound = (name: 'first' | 'last'): HTMLElement =>
    textInput(name, String(node[name]), (value) => configure(tools, { [name]: Number(value) }), {
      type: 'number',
    });
  return [
    field(
      'Index',
      textInput('Index', node.index, (index) => configure(tools, { index })),
    ),
    field('Copies', bound('first'), 'to', bound('last')),
    hint(
      node.holds.length > 0
        ? `It copies ${node.holds.join(', ')}.`
        : 'Drag nodes into it to copy them.',
    ),
  ];
}

/** The way to draw a wire without dragging. */
export function connectField({ draughtsman, session, id }: Tools): Child {
  const isState = Boolean(session.view.states);
  const label = isState ? 'Transition to' : 'Flow to';
  const targets = draughtsman.scene.figures.filter(
    (figure) => !['element', 'reset'].includes(figure.kind) && (isState || figure.id !== id()),
  );
  const choices = [
    { value: '', text: 'add…' },
    ...targets.map((each) => ({ value: each.id, text: each.name })),
  ];
  const connect = (to: string): unknown =>
    draughtsman.connect(id(), to, draughtsman.kindsBetween(id(), to)?.[0] ?? 'discrete');
  return field(label, choice(label, '', choices, connect));
}

function bundlesOf({ session }: Tools, { name }: DiagramNode): picsil.Bundle[] {
  const level = picsil.levelAt(session.document, session.view.diagram);
  return picsil.bundlesIn(picsil.bundlesAt(level, name)).filter(({ members }) => !members);
}

export function flowTable(bundles: picsil.Bundle[]): Child {
  const rows = bundles.map(({ name, kind, direction, type }) => [
    name,
    kind.replace('-', ' '),
    DIRECTIONS[direction],
    type,
  ]);
  return (
    rows.length > 0 &&
    box('section', heading('Flows'), table(['name', 'kind', 'direction', 'type'], rows))
  );
}

export function nodeForm(tools: Tools, { object: node, id, diagram }: EntryOf<'node'>): Form {
  const bundles = bundlesOf(tools, node);
  const form = (own: Child, rest: Partial<Form> = {}): Form => ({
    title: node.kind,
    fields: [nameField(tools, node.name), node.kind !== 'element' && connectField(tools), own],
    tables: flowTable(bundles),
    ...rest,
  });
  switch (node.kind) {
    case 'process': {
      const placeholder = '// For example:\nseqbegin\n  send(result, receive(sample) + 1);\nseqend';
      const names = bundles.map(({ name }) => name);
      return form(processFields(tools, node), {
        title: `process ${picsil.addressOf(tools.session.document, id)}`,
        text: node.diagram
          ? undefined
          : { field: 'body', label: 'Body', value: node.body, placeholder, names },
      });
    }
    case 'store': {
      const setType = (text: string): unknown =>
        tools.draughtsman.apply((document) => picsil.setText(document, tools.id(), 'type', text));
      const type = textInput('Type', node.type ?? '', setType, {
        placeholder: 'boolean{0:7} [16]',
        className: 'code',
      });
      const placeholder =
        'The first values, between commas. A store that nothing writes needs them.';
      return form([field('Type', standingFor(type, id, 'type')), arbitrationFields(tools, node)], {
        text: { field: 'contents', label: 'Contents', value: node.contents, placeholder },
      });
    }
    case 'router':
      return form(arbitrationFields(tools, node));
    case 'element':
      return form(elementFields(tools, node));
    case 'controller':
      return form(
        box(
          'row',
          button('Open its states', () => open(tools)),
        ),
        { tables: controllerTables(tools, diagram) },
      );
    default:
      return form(undefined);
  }
}
