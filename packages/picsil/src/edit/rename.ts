/** Renaming, which reaches every level and every text that uses the name. */
import { diagramIdOf, diagramsIn, entryAt, nodeNamed, processesOf, statesIn } from '../ids';
import { bundleAt, bundlesAt, bundlesIn, levelAt, levelBelow, type Level } from '../links';
import {
  LINK,
  RESET,
  type Diagram,
  type DiagramNode,
  type Id,
  type PicsilDocument,
} from '../model';
import { NAMES } from '../text/words';
import { applyEdit, demandName, refuse, type Edited, type Renamings } from './apply';

type Names = Map<string, string>;

/** Renaming a flow at a link renames the flow, member or store that it continues. */
export function rename(original: PicsilDocument, id: Id, name: string): Edited {
  demandName(name);
  return applyEdit(original, (document, renamings) => {
    const subject = entryAt(document, id);
    const entry = subject.kind === 'flow' ? entryAt(document, definitionOf(document, id)) : subject;
    if (entry.kind === 'transition') refuse('a transition has no name');
    const { kind, object, diagram } = entry;
    const old = object.name;
    const swap = (each: string): string => (each === old ? name : each);
    if (kind === 'node' || kind === 'flow' || kind === 'member') {
      renameFlows(levelAt(document, diagramIdOf(entry.id)), renamings, () => {
        object.name = name;
        if (kind === 'node') renameNode(diagram, swap);
      });
      return subject.object;
    }
    if (name.toLowerCase() === RESET) refuse(`'${name}' is a keyword; choose another name`);
    object.name = name;
    const fields = kind === 'state' ? (['from', 'to'] as const) : [object.kind];
    for (const transition of diagram.controller!.transitions)
      for (const field of fields) if (transition[field] === old) transition[field] = name;
    return object;
  });
}

/** The object that gives a flow its name, kind and type. */
export function definitionOf(document: PicsilDocument, id: Id): Id {
  const { kind, object } = entryAt(document, id, 'flow', 'member');
  if (kind === 'member' || (object.kind && object.kind !== 'store')) return id;
  const level = levelAt(document, diagramIdOf(id));
  const bundle = bundleAt(level, object, object.from === LINK ? 'to' : 'from');
  return bundle?.definition ?? refuse('this flow has lost its link or its store');
}

function renameNode({ nodes, flows, controller }: Diagram, swap: (name: string) => string): void {
  for (const flow of flows) [flow.from, flow.to] = [swap(flow.from), swap(flow.to)];
  for (const row of statesIn(controller?.states).flatMap(({ table }) => table))
    row.process = swap(row.process);
  for (const node of nodes) {
    if (node.kind === 'element') node.holds = node.holds.map(swap);
    if ('priority' in node) node.priority = node.priority?.map(swap);
  }
}

/** Compares what each node sees before and after a change, and hands the new names down. */
function renameFlows(
  level: Level,
  renamings: Renamings,
  change: () => void,
  earlier = level,
): void {
  const seenBy = (from: Level, node: DiagramNode): string[] =>
    bundlesIn(bundlesAt(from, node.name)).map(({ name }) => name);
  const { nodes, controller } = level.diagram;
  const before = nodes.map((node) => seenBy(earlier, node));
  const levelsBefore = nodes.map(
    (node) =>
      node.kind === 'process' && node.diagram && levelBelow(earlier, node.name, node.diagram),
  );
  change();
  nodes.forEach((node, at) => {
    const after = seenBy(level, node);
    const names: Names = new Map(before[at].map((name, place) => [name, after[place] ?? name]));
    if ([...names].every(([old, name]) => old === name)) return;
    if (new Set(after).size < new Set(before[at]).size)
      refuse(`'${node.name}' has a flow of that name already`);
    if (node.kind === 'controller' && controller) {
      for (const equation of controller.equations)
        equation.expression = renameIn(equation.expression, names);
      for (const transition of controller.transitions)
        for (const field of ['event', 'action'] as const)
          if (
            transition[field] &&
            !controller.equations.some(({ name }) => name === transition[field])
          )
            transition[field] = renameIn(transition[field], names);
    }
    if (node.kind === 'router') renameInLocks(level.diagram, node.name, names);
    if (node.kind !== 'process') return;
    if (node.body) node.body = renameIn(node.body, names);
    const { diagram } = node;
    if (!diagram) return;
    renamings.set(diagram, names);
    const relink = (): void => {
      for (const each of [
        ...diagram.flows.filter(({ kind }) => !kind),
        ...(diagram.expanded ?? []),
      ])
        each.name = names.get(each.name) ?? each.name;
    };
    renameFlows(
      levelBelow(level, node.name, diagram),
      renamings,
      relink,
      levelsBefore[at] as Level,
    );
  });
}

/** A sender names the router's outputs, although they are no flows of its own. */
function renameInLocks(diagram: Diagram, router: string, names: Names): void {
  const senders = diagram.flows.flatMap(({ from, to }) =>
    to === router ? (nodeNamed(diagram, from) ?? []) : [],
  );
  for (const { diagram: each } of diagramsIn({ nodes: senders, flows: [] }))
    for (const process of processesOf(each))
      process.body &&= process.body.replace(
        /(\block\s*\([^,()]*,)([^()]*)/gi,
        (_, start: string, output: string) => start + renameIn(output, names),
      );
}

/** Leaves comments and the members of structs alone. */
function renameIn(text: string, names: Names): string {
  return text.replace(NAMES, (word: string, _: unknown, offset: number) =>
    text[offset - 1] === '.' ? word : (names.get(word) ?? word),
  );
}
