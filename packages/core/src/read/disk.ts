/** Where a run finds its files. A study watches what is read, or serves it from a job. */
import { readFileSync, statSync } from 'node:fs';

export type PathKind = 'file' | 'folder' | undefined;

export interface Disk {
  read(path: string): Uint8Array;
  kindOf(path: string): PathKind;
}

export const LOCAL_DISK: Disk = {
  read: (path) => readFileSync(path),
  kindOf(path) {
    try {
      return statSync(path).isDirectory() ? 'folder' : 'file';
    } catch {
      return undefined;
    }
  },
};
