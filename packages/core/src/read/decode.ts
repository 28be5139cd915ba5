/** The one way in for every text file: inputs, recipes and whatever a pass reads besides. */
import { isUtf8 } from 'node:buffer';
import { InputError, type Location } from '@cosyra/ir';
import type { SourceFile } from '../contract';
import { LOCAL_DISK } from './disk';

export type Warn = (message: string, location?: Location) => void;

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file is in the way',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EROFS: 'the disk is read-only',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go round in a circle',
};

/** Puts an error of the file system into words. */
export function reasonOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return REASONS[code] ?? message;
}

function detectEncoding(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];

  // Without a mark, UTF-16 shows in the zero byte that each ASCII character has.
  const sample = bytes.subarray(0, 512);
  const zeros = (parity: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > sample.length / 4) return 'utf-16le';
  if (zeros(0) > sample.length / 4) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

export function decode(bytes: Buffer, path: string, warn?: Warn): SourceFile {
  const encoding = detectEncoding(bytes);
  const decoded =
    encoding === 'utf-8'
      ? bytes.toString('utf8')
      : (require('iconv-lite') as typeof import('iconv-lite')).decode(bytes, encoding);
  if (decoded.includes('\0')) throw new InputError('this is not a text file', { file: path });

  let text = decoded.replace(/^\uFEFF+/, '').replace(/\r{1,2}\n|\r/g, '\n');
  // Some DOS tools end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (encoding === 'windows-1252') {
    const line = text.slice(0, text.search(/[^\0-\x7f]/)).split('\n').length;
    warn?.('this file is not UTF-8, so it was read as Windows-1252', { file: path, line });
  }
  return { path, text };
}

export function readSource(path: string, warn?: Warn, disk = LOCAL_DISK): SourceFile {
  let bytes: Buffer;
  try {
    bytes = Buffer.from(disk.read(path));
  } catch (error) {
    throw new InputError(`cannot read the file: ${reasonOf(error)}`, { file: path });
  }
  return decode(bytes, path, warn);
}
