/** Flows, the members of groups, and links. A flow at a link shows and changes its definition above. */
import { InputError } from '@cosyra/ir/portable';
import * as picsil from '@cosyra/picsil';
import type { Bundle, EntryOf, Flow, FlowKind, Id, Member, PicsilDocument } from '@cosyra/picsil';
import { inOrder, type Change } from '../changes';
import { box, button, hint, type Child } from '../dom';
import { FIRST_TYPE } from '../draughtsman';
import { drawnId, findEntry, viewOf } from '../places';
import { checkbox, choice, field, heading, removeButton, table, textInput } from './controls';
import { nameField, standingFor, type Form, type Tools } from './form';
import { flowTable } from './node-form';

export const nameOfKind = (kind: FlowKind): string => kind.replace('-', ' ');

const hasType = (kind?: FlowKind): boolean => kind === 'discrete' || kind === 'continuous';

function isAllowed(document: PicsilDocument, change: Change): boolean {
  try {
    return Boolean(change(document));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function kindChoice(
  { draughtsman }: Tools,
  label: string,
  id: () => Id,
  item: Flow | Member,
  allowed: readonly FlowKind[],
): HTMLElement {
  const choices = picsil.FLOW_KINDS.filter((kind) => kind !== 'store').map((value) => ({
    value,
    text: nameOfKind(value),
    isDisabled: value !== item.kind && !allowed.includes(value),
  }));
  return choice<FlowKind>(label, item.kind!, choices, (kind) => {
    const own = id();
    const typed = (made: picsil.Edited): picsil.Edited =>
      hasType(kind) && !item.type ? picsil.setText(made.document, own, 'type', FIRST_TYPE) : made;
    void draughtsman.applyWithConsent((document) =>
      inOrder(document, (old) => picsil.setKind(old, own, kind), typed),
    );
  });
}

function addMemberTo({ draughtsman }: Tools, id: Id, { members = [] }: Flow | Member): void {
  const name = picsil.freshName('member', (each) => members.some((member) => member.name === each));
  const member = { name, arrow: '->', kind: 'continuous', type: 'boolean' } as const;
  draughtsman.apply((document) => {
    // A controller takes events only.
    const wire: Change = (old) => picsil.addMember(old, id, member);
    return isAllowed(document, wire)
      ? wire(document)
      : picsil.addMember(document, id, { ...member, kind: 'continuous-event' });
  });
}

function memberRows(
  tools: Tools,
  group: Id,
  { members = [] }: Flow | Member,
  path = '',
): Child[][] {
  const { draughtsman } = tools;
  return members.flatMap((member, at) => {
    const id = picsil.memberId(group, member.name);
    const which = `member ${path}${at + 1}`;
    const { range } = member;
    const turn =
      (arrow: Member['arrow']): Change =>
      (document) => {
        if (arrow === '<->') return picsil.setDirection(document, id, 'two-way');
        const straight = picsil.setDirection(document, id, 'one-way');
        const isRight = picsil.entryAt(straight.document, id, 'member').object.arrow === arrow;
        return isRight ? straight : picsil.setDirection(straight.document, id, 'reverse');
      };
    const setRange = (text: string): unknown => {
      const [first, last] = text.includes(':') ? text.split(':').map(Number) : [1, Number(text)];
      return draughtsman.applyWithConsent((document) =>
        picsil.setRange(document, id, text ? { first, last } : undefined),
      );
    };
    const name = textInput(`Name of ${which}`, member.name, (value) =>
      draughtsman.apply((document) => picsil.rename(document, id, value)),
    );
    const type = textInput(
      `Type of ${which}`,
      member.type ?? '',
      (value) => draughtsman.apply((document) => picsil.setText(document, id, 'type', value)),
      { className: 'code' },
    );
    const row = [
      box('row', '↳'.repeat(path.split('.').length - 1), standingFor(name, id)),
      choice(`Direction of ${which}`, member.arrow, ['->', '<-', '<->'], (arrow) =>
        draughtsman.apply(turn(arrow)),
      ),
      kindChoice(tools, `Kind of ${which}`, () => id, member, picsil.FLOW_KINDS),
      hasType(member.kind)
        ? standingFor(type, id, 'type')
        : member.members &&
          button('Add a member', () => addMemberTo(tools, id, member), {
            ariaLabel: `Add to ${which}`,
          }),
      textInput(`Array of ${which}`, range ? `${range.first}:${range.last}` : '', setRange, {
        className: 'short',
      }),
      removeButton(which, () => draughtsman.delete([id])),
    ];
    return [row, ...memberRows(tools, id, member, `${path}${at + 1}.`)];
  });
}

function definitionOf(document: PicsilDocument, id: Id): picsil.Entry | undefined {
  try {
    return findEntry(document, picsil.definitionOf(document, id));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function goToDefinition({ session }: Tools, id: Id): HTMLElement {
  return button('Go to its definition', () =>
    session.show(viewOf(session.document, id), [drawnId(id)]),
  );
}

export function flowForm(tools: Tools, { object: flow, id: own, diagram }: EntryOf<'flow'>): Form {
  const { session, draughtsman, id } = tools;
  const definition = definitionOf(session.document, own);
  const turn = (change: 'reverse' | 'two-way' | 'one-way'): unknown =>
    draughtsman.apply((document) => picsil.setDirection(document, id(), change));
  const ends = hint(`${flow.from} ${flow.isTwoWay ? '↔' : '→'} ${flow.to}`);
  const twoWay = (label: string): HTMLElement =>
    checkbox(label, Boolean(flow.isTwoWay), (is) => turn(is ? 'two-way' : 'one-way'));
  const buttons = box(
    'row',
    button('Reverse', () => turn('reverse')),
    !flow.kind && definition && goToDefinition(tools, definition.id),
  );
  if (definition?.kind !== 'flow' && definition?.kind !== 'member')
    return {
      title: definition ? 'store flow' : 'flow',
      fields: [ends, definition && [twoWay('Reads and writes'), buttons]],
    };

  const item = definition.object;
  const allowed =
    definition.kind === 'flow'
      ? picsil.allowedKinds(
          session.document,
          picsil.diagramIdOf(definition.id),
          definition.object.from,
          definition.object.to,
        )
      : picsil.FLOW_KINDS;
  const crossesElement =
    flow.kind && [flow.from, flow.to].some((name) => picsil.elementOf(diagram, name));
  const share = (isShared: boolean): unknown =>
    draughtsman.apply((document) => picsil.setShared(document, id(), isShared));
  const fields = [
    nameField(tools, item.name),
    field('Kind', kindChoice(tools, 'Kind', id, item, allowed)),
    ends,
    (item.kind === 'continuous' || item.kind === 'group') && twoWay('Two-way'),
    crossesElement && checkbox('Shared by all copies', Boolean(flow.isShared), share),
    buttons,
  ];
  if (hasType(item.kind))
    return {
      title: 'flow',
      fields,
      text: { field: 'type', label: 'Type', value: item.type, placeholder: FIRST_TYPE },
    };
  const rows = memberRows(tools, definition.id, item);
  const members = box(
    'section',
    heading(
      'Members',
      button('Add a member', () =>
        addMemberTo(tools, picsil.definitionOf(session.document, id()), item),
      ),
    ),
    rows.length > 0 && table(['name', 'way', 'kind', 'type', 'array', ''], rows, 'controls'),
  );
  return { title: 'flow', fields, tables: item.members && members };
}

/** Expanding a group link, or folding a member's group up again. */
export function linkActions(
  { session, draughtsman }: Tools,
  { name, members }: Bundle,
): { label: string; run(): unknown }[] {
  const { diagram } = session.view;
  const level = picsil.levelAt(session.document, diagram);
  const group = picsil
    .bundlesIn(level.links)
    .find((each) => each.members?.some((member) => member.name === name));
  return [
    members && {
      label: 'Expand',
      run: () => draughtsman.apply((document) => picsil.expandLink(document, diagram, name)),
    },
    group && {
      label: 'Collapse its group',
      run: () =>
        draughtsman.apply((document) => picsil.collapseLink(document, diagram, group.name)),
    },
  ].filter((action) => action !== undefined);
}

export function linkForm(tools: Tools, link: Bundle, connect: Child): Form {
  const actions = linkActions(tools, link).map(({ label, run }) => button(label, run));
  return {
    title: 'link',
    fields: [
      hint(`${link.name} is a flow of the parent process, and goes when that does.`),
      connect,
      box('row', actions, goToDefinition(tools, link.definition)),
    ],
    tables: flowTable(picsil.bundlesIn([link]).filter(({ members }) => !members)),
  };
}
