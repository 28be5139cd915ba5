/** The design's folder. Every path that the editor reads or writes for a design goes through it. */
import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { LOCAL_DISK, readSource } from '@cosyra/core';
import type { StoredFile } from './protocol';
import { Refusal } from './refusal';

export const MOST_TEXT_BYTES = 16 << 20;

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

const versionOf = (bytes?: Buffer): string =>
  bytes ? createHash('sha256').update(bytes).digest('hex') : '';

/** Follows the links in as much of a path as exists. Nothing, if one of them leads nowhere. */
function realPathOf(path: string): string | undefined {
  if (fs.existsSync(path)) return fs.realpathSync(path);
  if (fs.lstatSync(path, { throwIfNoEntry: false })) return undefined;
  const parent = realPathOf(dirname(path));
  return parent && join(parent, basename(path));
}

export class DesignFolder {
  readonly path: string;

  constructor(path: string) {
    this.path = fs.realpathSync(path);
  }

  /** The real path of a name, which need not exist yet. */
  resolve(name: string): string {
    const path = resolve(this.path, name);
    const real = isWithin(this.path, path) && !name.includes('\0') && realPathOf(path);
    if (real && isWithin(this.path, real)) return real;
    throw new Refusal(403, `${name} does not lead to a place in the design's folder`);
  }

  /** A run moves and replaces files all over its output folder, so no link may stand in it. */
  resolveOutput(name: string): string {
    const path = this.resolve(name);
    const refuseLinks = (folder: string): void => {
      for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
        const inner = join(folder, entry.name);
        if (entry.isSymbolicLink())
          throw new Refusal(403, `${relative(this.path, inner)} is a symbolic link; remove it`);
        if (entry.isDirectory()) refuseLinks(inner);
      }
    };
    if (fs.existsSync(path)) refuseLinks(path);
    return path;
  }

  bytesOf(name: string, most = MOST_TEXT_BYTES): Buffer | undefined {
    const path = this.resolve(name);
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (!stats.isFile()) throw new Refusal(400, `${name} is not a file`);
    if (stats.size > most) throw new Refusal(413, `${name} is larger than ${most >> 20} MB`);
    return fs.readFileSync(path);
  }

  versionOf(name: string): string {
    return versionOf(this.bytesOf(name));
  }

  read(name: string): StoredFile {
    const bytes = this.bytesOf(name);
    const text = bytes && readSource(name, undefined, { ...LOCAL_DISK, read: () => bytes }).text;
    return { name, text: text ?? '', version: versionOf(bytes) };
  }

  /** Replaces a file at once, unless it is no longer the version that the text was based on. */
  write(name: string, text: string, base: string): StoredFile {
    const path = this.resolve(name);
    const old = this.bytesOf(name);
    if (old) fs.accessSync(path, fs.constants.W_OK);
    const bytes = Buffer.from(old?.includes('\r\n') ? text.replace(/\r?\n/g, '\r\n') : text);
    if (bytes.length > MOST_TEXT_BYTES) throw new Refusal(413, `${name} would be too large`);
    const draft = join(dirname(path), `.${randomUUID()}.partial`);
    const descriptor = fs.openSync(draft, 'wx');
    try {
      try {
        if (old) fs.fchmodSync(descriptor, fs.statSync(path).mode & 0o777);
        fs.writeFileSync(descriptor, bytes);
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
      // Compared last, since the write above can take a while.
      if (this.versionOf(name) !== base) throw new Refusal(409, `${name} has changed on disk`);
      fs.renameSync(draft, path);
    } finally {
      fs.rmSync(draft, { force: true });
    }
    return { name, text, version: versionOf(bytes) };
  }
}
