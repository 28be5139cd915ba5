/** Names tasks after the functions that their work comes from. */
import { identifierOf } from '@cosyra/firmware';
import {
  calleesFirst,
  ControlFlow,
  findLoops,
  locationOf,
  NameSupply,
  operationsOf,
} from '@cosyra/ir';
import type { Location, Program, StreamTask } from '@cosyra/ir';
import { OUTPUT } from './dependences';
import { isKeptCall } from './marks';
import type { Plan, Stage } from './plan';

const keyOf = ({ file, line }: Location): string => `${line} ${file}`;

export function placeOf({ anchor, pieces }: Stage): Location | undefined {
  if (!anchor) return pieces.map(({ footprint }) => footprint.get(OUTPUT.name)?.read).find(Boolean);
  const { func, way } = anchor;
  if (way)
    return func.blocks.find(({ terminator }) => terminator.targets.length > 1)?.terminator.location;
  const [loop] = findLoops(new ControlFlow(func));
  return (
    (loop && locationOf(loop)) ??
    operationsOf(func).findLast((it) => it.opcode !== 'store' && it.location)?.location
  );
}

/** A function that makes several tasks gives them its name with their lines. */
export function nameStages({ stages, program }: Plan, source: Program): string[] {
  const functions = new Map<string, string>();
  for (const func of source.functions) {
    for (const { operations, terminator } of func.blocks)
      for (const { location } of [...operations, terminator])
        if (location) functions.set(keyOf(location), func.name);
  }
  const places = stages.map(placeOf);
  const stems = stages.map(({ anchor }, at) => {
    if (!anchor) return places[at] ? 'output' : 'loop';
    const kept = operationsOf(anchor.func).find((it) => isKeptCall(it, program));
    if (kept) return kept.callee;
    return anchor.way ? 'branch' : ((places[at] && functions.get(keyOf(places[at]))) ?? 'loop');
  });
  const long = stems.map((stem, at) => {
    const isShared =
      stem === program.top ||
      stems.some((other, its) => other === stem && places[its]?.line !== places[at]?.line);
    return identifierOf(isShared && places[at]?.line ? `${stem}_line${places[at].line}` : stem);
  });
  const names = new NameSupply([], '_');
  return long.map((name, at) => {
    const number = long.slice(0, at + 1).filter((other) => other === name).length;
    return names.fresh(long.indexOf(name) === long.lastIndexOf(name) ? name : `${name}_${number}`);
  });
}

export function linesOf({ pieces, calls }: Stage, program: Program): StreamTask['lines'] {
  const places = pieces
    .flatMap(({ func }) => calleesFirst(program, func.name))
    .flatMap(({ blocks, inline }) => (inline === 'loops' ? [] : blocks))
    .flatMap(({ operations, terminator }) =>
      terminator.operand ? [...operations, terminator] : operations,
    )
    .flatMap(({ location }) => location ?? []);
  const lines = new Map<string, Set<number>>();
  for (const { file, line } of [...calls, ...places])
    if (line) lines.set(file, (lines.get(file) ?? new Set<number>()).add(line));
  return Object.fromEntries(
    [...lines].map(([file, numbers]) => [file, [...numbers].sort((a, b) => a - b)]),
  );
}
