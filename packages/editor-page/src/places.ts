/** Finds objects: the view that shows one, and the one that stands at a line of the file. */
import { InputError, type Location } from '@cosyra/ir/portable';
import { diagramIdOf, diagramsIn, entriesIn, entryAt, ROOT, statesIn } from '@cosyra/picsil';
import type { Entry, Id, PicsilDocument, Places, Spot, TextField } from '@cosyra/picsil';
import { lineageOfState, type View } from './drawing/scene';

export const keyOf = ({ diagram, states }: View): string =>
  states ? `${diagram} states ${states.within ?? ''}` : diagram;

export function findEntry(document: PicsilDocument, id?: Id): Entry | undefined {
  try {
    return id === undefined ? undefined : entryAt(document, id);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function describe({ kind, object }: Entry): string {
  if (kind === 'transition') return `the transition ${object.from} → ${object.to}`;
  if (kind === 'flow')
    return `the ${object.name ? `flow ${object.name}` : 'store flow'}, ${object.from} → ${object.to}`;
  return `the ${kind === 'node' ? object.kind : kind} ${object.name}`;
}

/** A member is shown by its group's wire. */
export function drawnId(id: Id): Id {
  return id.replace(/(->\w+)\\.*$/, '$1');
}

export function viewOf(document: PicsilDocument, id: Id): View {
  const diagram = diagramIdOf(id);
  const entry = findEntry(document, id);
  const around = (state: string): View => {
    const within = lineageOfState(entry?.diagram.controller?.states, state).at(-2)?.name;
    return { diagram, states: { within } };
  };
  if (entry?.kind === 'state') return around(entry.object.name);
  if (entry?.kind === 'transition') return around(entry.object.from);
  return entry?.kind === 'equation' ? { diagram, states: {} } : { diagram };
}

/** What opening an object shows, if it has a diagram. */
export function viewWithin(document: PicsilDocument, id: Id): View | undefined {
  const entry = findEntry(document, id);
  const diagram = diagramIdOf(id);
  if (entry?.kind === 'state' && entry.object.states?.length)
    return { diagram, states: { within: entry.object.name } };
  if (entry?.kind !== 'node') return undefined;
  if (entry.object.kind === 'controller' && entry.diagram.controller)
    return { diagram, states: {} };
  return entry.object.kind === 'process' && entry.object.diagram ? { diagram: id } : undefined;
}

/** The views from the root down to this one, as far as the document has them. */
export function trailOf(document: PicsilDocument, view: View): { view: View; name: string }[] {
  const levels = diagramsIn(document.root).filter(
    ({ id }) => id === ROOT || `${view.diagram}/`.startsWith(`${id}/`),
  );
  const trail: { view: View; name: string }[] = levels.map(({ id }) => ({
    view: { diagram: id },
    name: id.split('/').at(-1) || document.name,
  }));
  const { id, diagram } = levels.at(-1)!;
  const symbol = diagram.nodes.find(({ kind }) => kind === 'controller');
  if (!view.states || id !== view.diagram || !symbol || !diagram.controller) return trail;
  trail.push({ view: { diagram: id, states: {} }, name: symbol.name });
  for (const { name } of lineageOfState(diagram.controller.states, view.states.within))
    trail.push({ view: { diagram: id, states: { within: name } }, name });
  return trail;
}

/** The figures whose diagrams hold an object, so that a fault shows at every level above it. */
export function containersOf(document: PicsilDocument, id: Id): Id[] {
  const parts = id.split('/');
  const processes = parts.slice(2).map((_, at) => parts.slice(0, at + 2).join('/'));
  if (!/\/(state|transition|equation):[^/]*$/.test(id)) return processes;
  const entry = findEntry(document, id);
  if (!entry) return processes;
  const within = viewOf(document, id).states?.within;
  const holders = entriesIn(entry.diagram, diagramIdOf(id)).filter(({ kind, object }) =>
    kind === 'state'
      ? statesIn([object]).some(({ name }) => name === within)
      : kind === 'node' && object.kind === 'controller',
  );
  return [...processes, ...holders.map((holder) => holder.id)];
}

/** The last object that starts at or before a place, with the place within its text. */
export function spotAt(document: PicsilDocument, places: Places, location: Location): Spot {
  const { line = 1, column = Infinity } = location;
  const isBefore = (start: Location): boolean =>
    start.line! < line || (start.line === line && start.column! <= column);
  const [id] = [...places.objects]
    .filter(([, start]) => isBefore(start))
    .sort(([, one], [, other]) => one.line! - other.line! || one.column! - other.column!)
    .at(-1) ?? [ROOT];
  const field: TextField = findEntry(document, id) ? 'body' : 'text';
  const origin = places.texts.get(`${id} ${field}`);
  if (!origin || !isBefore(origin)) return { id, location };
  const margin = line === origin.line ? origin.column - 1 : origin.indent;
  const within = { field, line: line - origin.line + 1, column: (location.column ?? 0) - margin };
  return { id, location, within };
}
