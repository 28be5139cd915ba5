/**
 * Replaces every access through a pointer with loads and stores of the memories that it can reach.
 * Each C object thereby becomes a memory of its own, with its own ports.
 */
import { InputError } from '@cosyra/core';
import {
  bytesPerWord,
  isPointerAccess,
  memoriesByName,
  operationsOf,
  regroup,
  toContents,
  isAccess,
} from '@cosyra/ir';
import type { Func, Memory, Operand, Program } from '@cosyra/ir';
import { expandBlockOperations } from './block-operations';
import { foldInitializers } from './initializers';
import { lowerPointers } from './lower-pointers';
import { NOWHERE, OUTSIDE, PointsTo } from './points-to';
import { Reach, pointersOf } from './reach';

export function splitMemories(program: Program): void {
  const pointsTo = new PointsTo(program);
  const memories = memoriesByName(program);
  const reaches = program.functions.map(
    (func) => new Reach(func, findTargets(func, pointsTo, memories)),
  );
  foldInitializers(reaches);
  chooseWords(reaches);
  for (const reach of reaches) {
    expandBlockOperations(reach);
    lowerPointers(reach, memories);
  }
  for (const memory of program.memories) delete memory.pointsTo;
}

function findTargets(
  func: Func,
  pointsTo: PointsTo,
  memories: Map<string, Memory>,
): Map<Operand, Memory[]> {
  const found = new Map<Operand, Memory[]>();
  for (const access of operationsOf(func).filter(isPointerAccess)) {
    for (const pointer of pointersOf(access)) {
      const targets = pointsTo.targetsOf(func, pointer);
      if (targets.includes(NOWHERE)) {
        const message =
          'this access may go through a pointer that was made from a number; hardware can only reach variables';
        throw new InputError(message, access.location ?? func.location);
      }
      if (targets.length === 1 && targets[0] === OUTSIDE) {
        const message =
          "this access goes through a pointer that was read from a parameter's array; pass each array as a parameter of its own";
        throw new InputError(message, access.location ?? func.location);
      }
      const reached = targets.flatMap((name) => memories.get(name as string) ?? []);
      found.set(
        pointer,
        reached.sort((left, right) => left.address! - right.address!),
      );
    }
  }
  return found;
}

/** Narrows each memory's words until every access covers whole ones. */
function chooseWords(reaches: Reach[]): void {
  const indexed = new Set(
    reaches.flatMap(({ func }) =>
      operationsOf(func)
        .filter(isAccess)
        .map(({ memory }) => memory),
    ),
  );
  for (const reach of reaches) {
    for (const access of operationsOf(reach.func).filter(isPointerAccess)) {
      const bytes = reach.grainOf(access);
      for (const memory of pointersOf(access).flatMap((pointer) => reach.targetsOf(pointer))) {
        if (bytes >= bytesPerWord(memory)) continue;
        if (indexed.has(memory.name)) {
          throw new InputError(
            `${memory.name} is accessed both by word and in smaller parts`,
            access.location,
          );
        }
        narrowWords(memory, 8 * bytes);
      }
    }
  }
}

function narrowWords(memory: Memory, width: number): void {
  memory.contents = toContents(regroup(memory.contents.map(BigInt), memory.width, width));
  memory.depth *= memory.width / width;
  memory.width = width;
}
