/** What surrounds every edit: it works on a copy, and afterwards the levels and the geometry follow. */
import { InputError } from '@cosyra/ir/portable';
import { diagramIdOf, entriesOf, linkId, processesOf, ROOT, stateId } from '../ids';
import { allows, bundlesIn, directionAt, levelBelow, type Bundle, type Level } from '../links';
import { LINK, RESET, type Diagram, type Flow, type Id, type PicsilDocument } from '../model';
import { nameFault } from '../text/words';

export interface Edited {
  document: PicsilDocument;
  /** The object that was made or changed, by its id now. */
  id?: Id;
  /** The new id of each object and link whose id changed. */
  moved: Map<Id, Id>;
}

/** New names by old, for the links of each diagram. */
export type Renamings = Map<Diagram, Map<string, string>>;

export function refuse(message: string): never {
  throw new InputError(message);
}

export function demandName(name: string): void {
  const fault = nameFault(name);
  if (fault) refuse(fault);
}

/** Sets fields, and removes those that are given as `undefined`, false or blank. */
export function setFields<Item extends object>(item: Item, fields: Partial<Item>): Item {
  for (const [field, value] of Object.entries(fields)) {
    const own = typeof value === 'string' ? value.replace(/\r\n?/g, '\n').trim() : value;
    if (own === undefined || own === false || own === '') delete item[field as keyof Item];
    else Object.assign(item, { [field]: copyOf(own) });
  }
  return item;
}

export function copyOf<Data>(data: Data): Data {
  return JSON.parse(JSON.stringify(data)) as Data;
}

/** `change` alters the copy, and returns the object that it was about. */
export function applyEdit(
  original: PicsilDocument,
  change: (document: PicsilDocument, renamings: Renamings) => object | void,
): Edited {
  const document = copyOf(original);
  const root: Level = { id: ROOT, diagram: document.root, links: [] };
  const levels = new Map(levelsIn(root).map((level) => [level.diagram, level]));
  const before = entriesOf(document);
  const renamings: Renamings = new Map();
  const subject = change(document, renamings);

  const fates = new Map<Id, Id | undefined>();
  for (const { id, links } of levels.values())
    for (const each of derivedIds(id, links)) fates.set(each, undefined);
  const follow = (level: Level): void => {
    const { id, diagram } = level;
    const old = levels.get(diagram);
    if (old) {
      const renamed = (name: string): string => renamings.get(diagram)?.get(name) ?? name;
      const oldLinks = bundlesIn(old.links);
      keepInBalance(level, new Map(oldLinks.map((link) => [renamed(link.name), link])));
      const kept = new Set(derivedIds(id, level.links));
      for (const { name } of oldLinks)
        if (kept.has(linkId(id, renamed(name))))
          fates.set(linkId(old.id, name), linkId(id, renamed(name)));
      fates.set(stateId(old.id, RESET), diagram.controller && stateId(id, RESET));
    }
    for (const below of levelsBelow(level)) follow(below);
  };
  follow(root);

  const after = entriesOf(document);
  const ids = new Map(after.map(({ object, id }) => [object as object, id]));
  const twice = (entries: { id: Id }[]): number =>
    entries.length - new Set(entries.map(({ id }) => id)).size;
  if (twice(after) > twice(before))
    refuse(`there is one like it already in ${diagramIdOf(ids.get(subject!) ?? ROOT)}`);
  for (const { object, id } of before) fates.set(id, ids.get(object));
  document.layout.shapes = Object.fromEntries(
    Object.entries(document.layout.shapes).flatMap(([id, shape]) => {
      const now = fates.has(id) ? fates.get(id) : id;
      return now ? [[now, shape]] : [];
    }),
  );
  const moved = [...fates].filter(
    (pair): pair is [Id, Id] => pair[1] !== undefined && pair[0] !== pair[1],
  );
  return { document, id: ids.get(subject!), moved: new Map(moved) };
}

function derivedIds(id: Id, links: Bundle[]): Id[] {
  return [stateId(id, RESET), ...bundlesIn(links).map(({ name }) => linkId(id, name))];
}

function levelsBelow(level: Level): Level[] {
  return processesOf(level.diagram).flatMap(({ name, diagram }) =>
    diagram ? levelBelow(level, name, diagram) : [],
  );
}

function levelsIn(level: Level): Level[] {
  return [level, ...levelsBelow(level).flatMap(levelsIn)];
}

/** A link that has gone takes its flows along, and one that has turned turns them. Older faults stay. */
function keepInBalance({ diagram, links }: Level, old: Map<string, Bundle>): void {
  const now = new Map(bundlesIn(links).map((link) => [link.name, link]));
  const isKept = ({ name }: { name: string }): boolean => now.has(name) || !old.has(name);
  diagram.flows = diagram.flows.filter((flow) => flow.kind || isKept(flow));
  diagram.expanded = diagram.expanded?.filter(
    (link) => isKept(link) && (!now.has(link.name) || now.get(link.name)!.members),
  );
  if (!diagram.expanded?.length) delete diagram.expanded;
  for (const flow of diagram.flows) {
    const [was, link] = [old.get(flow.name), now.get(flow.name)];
    if (flow.kind || !was || !link || was.direction === link.direction) continue;
    const own = directionAt(flow, flow.from === LINK ? 'to' : 'from');
    if (own === was.direction || !allows(link.direction, own)) alignWith(link, flow);
  }
}

export function alignWith({ direction }: Bundle, flow: Flow): void {
  const node = flow.from === LINK ? flow.to : flow.from;
  const [from, to] = direction === 'out' ? [node, LINK] : [LINK, node];
  setFields(flow, { from, to, isTwoWay: direction === 'both' });
}
