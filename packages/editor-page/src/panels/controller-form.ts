/** States and transitions, and a controller's activation table and equations. */
import * as picsil from '@cosyra/picsil';
import type { Activation, Diagram, EntryOf, Equation, State, Transition } from '@cosyra/picsil';
import { box, button, element, hint, svgElement, type Child } from '../dom';
import { lineageOfState, rowOf } from '../drawing/scene';
import { ACTIVATION_ICONS } from '../drawing/symbols';
import { choice, field, heading, removeButton, table, textInput } from './controls';
import { nameField, standingFor, type Form, type Tools } from './form';

function iconOf(activation: Activation): SVGElement {
  const { colour, polygons } = ACTIVATION_ICONS[activation];
  const shapes = polygons.map((corners) =>
    svgElement('polygon', { points: corners.join(' '), fill: colour }),
  );
  return svgElement('svg', { viewBox: '0 0 10 10', width: 11, height: 11 }, shapes);
}

/** A click goes on to the next activation. An inner state can also go back to inheriting. */
function activationButton(
  { session, draughtsman }: Tools,
  { controller }: Diagram,
  state: State,
  process: string,
): HTMLElement {
  const { activation, isInherited } = rowOf(controller!, state.name, process);
  const isInner = lineageOfState(controller!.states, state.name).length > 1;
  const cycle = [...picsil.ACTIVATIONS, ...(isInner ? [undefined] : [])];
  const next = cycle[(cycle.indexOf(isInherited ? undefined : activation) + 1) % cycle.length];
  const id = picsil.stateId(session.view.diagram, state.name);
  return button(
    activation ? [iconOf(activation), activation] : '?',
    () => draughtsman.apply((document) => picsil.setActivation(document, id, process, next)),
    {
      className: `activation ${activation ?? ''} ${isInherited ? 'inherited' : ''}`,
      ariaLabel: `${process} in ${state.name}`,
      title: `${isInherited ? 'Inherited. ' : ''}Click for ${next ?? 'that of the state around it'}.`,
    },
  );
}

function activationTable(tools: Tools, diagram: Diagram): Child {
  const { states } = diagram.controller!;
  const processes = picsil.processesOf(diagram).map(({ name }) => name);
  if (processes.length === 0 || states.length === 0) return undefined;
  const rows = picsil.statesIn(states).map((state) => {
    const isChosen = tools.session.selection.includes(
      picsil.stateId(tools.session.view.diagram, state.name),
    );
    const name = element(isChosen ? 'b' : 'span', {}, state.name);
    name.style.marginLeft = `${lineageOfState(states, state.name).length - 1}em`;
    return [name, ...processes.map((process) => activationButton(tools, diagram, state, process))];
  });
  return box(
    'section',
    heading('Activation table'),
    table(['state', ...processes], rows, 'controls'),
  );
}

function equationTable({ session, draughtsman }: Tools, { controller }: Diagram): Child {
  const { equations } = controller!;
  const { diagram } = session.view;
  const add = (kind: Equation['kind']): HTMLElement =>
    button(`Add an ${kind}`, () => {
      const name = picsil.freshName(kind === 'event' ? 'when' : 'then', (each) =>
        equations.some((other) => other.name === each),
      );
      draughtsman.apply((document) =>
        picsil.addEquation(document, diagram, { kind, name, expression: '' }),
      );
    });
  const rows = equations.map(({ kind, name, expression }, at) => {
    // By its place, which a renaming leaves alone.
    const id = (): string =>
      picsil.equationId(
        diagram,
        picsil.diagramAt(session.document, diagram).controller!.equations[at].name,
      );
    const which = `equation ${at + 1}`;
    const setText = (value: string): unknown =>
      draughtsman.apply((document) => picsil.setText(document, id(), 'expression', value));
    const placeholder = kind === 'event' ? 'a & !b | c' : 'a & !b';
    return [
      kind,
      textInput(`Name of ${which}`, name, (value) =>
        draughtsman.apply((document) => picsil.rename(document, id(), value)),
      ),
      '=',
      standingFor(
        textInput(`Expression of ${which}`, expression, setText, {
          className: 'code long',
          placeholder,
        }),
        id(),
        'expression',
      ),
      removeButton(which, () => draughtsman.delete([id()])),
    ];
  });
  return box(
    'section wide',
    heading('Equations', add('event'), add('action')),
    table([], rows, 'controls equations'),
  );
}

export function controllerTables(tools: Tools, diagram: Diagram): Child {
  return diagram.controller && [activationTable(tools, diagram), equationTable(tools, diagram)];
}

export function stateForm(
  tools: Tools,
  { object: state, diagram }: EntryOf<'state'>,
  connect: Child,
): Form {
  const { session, id } = tools;
  const open = (): void =>
    session.show({ diagram: session.view.diagram, states: { within: id().split(':').at(-1) } });
  return {
    title: 'state',
    fields: [
      nameField(tools, state.name),
      connect,
      box('row', button(state.states?.length ? 'Open its states' : 'Nest states in it', open)),
    ],
    tables: controllerTables(tools, diagram),
  };
}

export function transitionForm(
  tools: Tools,
  { object: transition, siblings, diagram }: EntryOf<'transition'>,
): Form {
  const { session, draughtsman, id } = tools;
  const { states, equations } = diagram.controller!;
  const level = picsil.levelAt(session.document, session.view.diagram);
  const flows = diagram.nodes
    .filter(({ kind }) => kind === 'controller')
    .flatMap(({ name }) => picsil.bundlesIn(picsil.bundlesAt(level, name)))
    .filter(({ members }) => !members);
  const part = (
    label: string,
    key: keyof Transition,
    choices: Parameters<typeof choice<string>>[2],
  ): HTMLElement =>
    field(
      label,
      choice(label, transition[key] ?? '', choices, (value) =>
        draughtsman.apply((document) => picsil.changeTransition(document, id(), { [key]: value })),
      ),
    );
  const labels = (
    kind: Equation['kind'],
    direction: picsil.Direction,
  ): Parameters<typeof choice<string>>[2] => [
    { value: '', text: 'none' },
    ...equations.filter((each) => each.kind === kind).map(({ name }) => name),
    ...new Set(flows.filter((each) => each.direction === direction).map(({ name }) => name)),
  ];
  const names = picsil.statesIn(states).map(({ name }) => name);
  const rivals = siblings.filter(({ from }) => from === transition.from);
  const rank = rivals.indexOf(transition);
  const prefer = (): unknown =>
    draughtsman.apply((document) => picsil.preferTransition(document, id()));
  return {
    title: 'transition',
    fields: [
      part('From', 'from', [picsil.RESET, ...names]),
      part('To', 'to', names),
      part('Event', 'event', labels('event', 'in')),
      part('Action', 'action', labels('action', 'out')),
      rivals.length > 1 &&
        field(
          'Priority',
          hint(`${rank + 1} of ${rivals.length}`),
          button('Raise', prefer, { disabled: rank === 0 }),
        ),
    ],
    tables: equationTable(tools, diagram),
  };
}
