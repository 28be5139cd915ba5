/**
 * QAPLIB instances: `n`, then two matrices of `n` by `n`. One must hold the distances in a mesh,
 * which becomes the network. Each entry of the other is a flow, so the cost is QAPLIB's.
 */
import { InputError, type Reader, type SourceFile } from '@cosyra/core';
import type { Flow, Network } from '@cosyra/ir';
import {
  addTraffic,
  loneApplication,
  numberedCores,
  readCount,
  readVolume,
  rowsOf,
} from './traffic-reader';

const LARGEST = 2049;

export const qaplibReader: Reader = {
  name: 'qaplib',
  summary:
    'Reads a QAPLIB instance whose distances are those of a mesh, as traffic and its network.',
  extensions: ['.dat', '.qap'],
  provides: ['traffic', 'network'],
  read([file, second], design) {
    if (second)
      throw new InputError('each QAPLIB instance has its own network; map one at a time', {
        file: second.path,
      });
    const { size, matrices } = readMatrices(file);
    const networks = matrices.map((matrix) => meshOf(matrix, size));
    const which = networks.findIndex(Boolean);
    if (which < 0)
      throw new InputError(
        'neither matrix holds the distances of a mesh that is numbered row by row',
        { file: file.path },
      );
    addTraffic(
      design,
      loneApplication(file, numberedCores(size), flowsOf(matrices[1 - which], size)),
      file,
    );
    design.network = { ...networks[which]!, location: { file: file.path } };
  },
};

/** Rows may wrap, so the file is one stream of numbers. */
function readMatrices(file: SourceFile): { size: number; matrices: number[][] } {
  let size: number | undefined;
  let location = { file: file.path };
  const numbers: number[] = [];
  for (const row of rowsOf(file)) {
    for (const field of row) {
      location = field.location;
      if (size === undefined) size = readCount(field, 'the size', LARGEST);
      else if (numbers.push(readVolume(field)) > 2 * size ** 2)
        throw new InputError(
          `this number is one too many for two matrices of ${size} by ${size}`,
          location,
        );
    }
  }
  if (!size) throw new InputError('this file must begin with the size of its matrices', location);
  if (numbers.length < 2 * size ** 2) {
    throw new InputError(
      `the file ends after ${numbers.length} of the ${2 * size ** 2} numbers of its matrices; is it cut off?`,
      location,
    );
  }
  return { size, matrices: [numbers.slice(0, size ** 2), numbers.slice(size ** 2)] };
}

/** The last row may be incomplete; the tiles that it lacks are forbidden. */
function meshOf(distances: number[], count: number): Network | undefined {
  for (let width = count; width >= 1; width--) {
    const positionOf = (tile: number): number[] => [tile % width, Math.floor(tile / width)];
    const matches = distances.every((distance, at) => {
      const [[x, y], [otherX, otherY]] = [
        positionOf(Math.floor(at / count)),
        positionOf(at % count),
      ];
      return distance === Math.abs(x - otherX) + Math.abs(y - otherY);
    });
    if (!matches) continue;
    const height = Math.ceil(count / width);
    const forbidden = Array.from({ length: width * height - count }, (_, spare) =>
      positionOf(count + spare),
    );
    return { topology: 'mesh', size: [width, height], ...(forbidden.length > 0 && { forbidden }) };
  }
  return undefined;
}

function flowsOf(volumes: number[], count: number): Flow[] {
  return volumes.flatMap((volume, at) =>
    volume > 0 ? { from: `${Math.floor(at / count)}`, to: `${at % count}`, volume } : [],
  );
}
