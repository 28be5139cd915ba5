/** Where a run finds its files. A study watches what is read, or serves it from a job. */
import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { mostFileBytes } from '@cosyra/ir';

export type PathKind = 'file' | 'folder' | undefined;

export interface Disk {
  read(path: string): Uint8Array;
  kindOf(path: string): PathKind;
}

const CHUNK_BYTES = 1 << 16;

/** A pipe or a device has no size to ask for, and may have no end. */
function readBounded(path: string): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const chunks: Buffer[] = [];
    for (let total = 0; Math.max(size, total) <= mostFileBytes();) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, CHUNK_BYTES));
      const count = readSync(descriptor, chunk);
      if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(
        count < CHUNK_BYTES ? Buffer.from(chunk.subarray(0, count)) : chunk.subarray(0, count),
      );
      total += count;
    }
    throw new Error(`it has over ${mostFileBytes() / 1e6} MB, more than fit in memory`);
  } finally {
    closeSync(descriptor);
  }
}

export const LOCAL_DISK: Disk = {
  read: readBounded,
  kindOf(path) {
    try {
      return statSync(path).isDirectory() ? 'folder' : 'file';
    } catch {
      return undefined;
    }
  },
};
