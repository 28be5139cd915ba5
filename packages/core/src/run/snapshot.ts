/**
 * A snapshot of JSON data, as the flat list of its keys and values. It shares the data's strings,
 * and holding data to it allocates nothing, so it costs a fraction of a snapshot as JSON text.
 */

/** An array is `ARRAY`, its length and its items; an object is `OBJECT`, keys and values, `END`. */
const ARRAY = Symbol('array');
const OBJECT = Symbol('object');
const END = Symbol('end');

export type Snapshot = readonly unknown[];

type Fields = Record<string, unknown>;

/** Something that `design.json` could not hold. */
export class NotJson extends Error {
  /** From the outside in. */
  readonly path: (string | number)[] = [];
}

function describe(value: unknown): string {
  if (typeof value === 'number' || value === undefined) return String(value);
  return `a ${typeof value === 'object' ? value?.constructor?.name : typeof value}`;
}

function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  // An object from another realm, such as a test's sandbox, has another `Object.prototype`.
  return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
}

/** The length of a value's snapshot. Growing a list of millions would cost more than this count. */
function sizeOf(value: unknown): number {
  const isText = typeof value === 'string';
  if (isText || typeof value === 'boolean' || value === null || Number.isFinite(value)) return 1;
  if (typeof value !== 'object' || !(Array.isArray(value) || isPlain(value))) {
    throw new NotJson(describe(value));
  }
  let size = 2;
  let key: string | number = 0;
  try {
    if (Array.isArray(value)) {
      for (; key < value.length; key++) size += sizeOf(value[key]);
      return size;
    }
    for (key in value) {
      const item = (value as Fields)[key];
      if (item !== undefined) size += 1 + sizeOf(item);
    }
    return size;
  } catch (error) {
    if (error instanceof NotJson) error.path.unshift(key);
    throw error;
  }
}

/** Returns where the value ends in the list. */
function put(value: unknown, list: unknown[], start: number): number {
  let at = start;
  if (typeof value !== 'object' || value === null) {
    list[at++] = value;
  } else if (Array.isArray(value)) {
    list[at++] = ARRAY;
    list[at++] = value.length;
    for (const item of value) at = put(item, list, at);
  } else {
    list[at++] = OBJECT;
    for (const key in value) {
      const item = (value as Fields)[key];
      if (item === undefined) continue;
      list[at] = key;
      at = put(item, list, at + 1);
    }
    list[at++] = END;
  }
  return at;
}

export function takeSnapshot(value: unknown): Snapshot {
  try {
    const list = new Array<unknown>(sizeOf(value));
    put(value, list, 0);
    return list;
  } catch (error) {
    throw error instanceof RangeError ? new NotJson('circular, or nested too deeply') : error;
  }
}

/** Returns where the value ends in the snapshot, or -1 if it differs. */
function skip(value: unknown, snapshot: Snapshot, start: number): number {
  if (typeof value !== 'object' || value === null)
    return snapshot[start] === value ? start + 1 : -1;
  let at = start;
  if (Array.isArray(value)) {
    if (snapshot[at++] !== ARRAY || snapshot[at++] !== value.length) return -1;
    for (let index = 0; index < value.length && at >= 0; index++)
      at = skip(value[index], snapshot, at);
    return at;
  }
  if (snapshot[at++] !== OBJECT) return -1;
  for (const key in value) {
    const item = (value as Fields)[key];
    if (item === undefined) continue;
    if (snapshot[at] !== key) return -1;
    at = skip(item, snapshot, at + 1);
    if (at < 0) return -1;
  }
  return snapshot[at] === END ? at + 1 : -1;
}

export function matchesSnapshot(value: unknown, snapshot: Snapshot): boolean {
  return skip(value, snapshot, 0) === snapshot.length;
}

/** A fresh copy of the data. */
export function restoreSnapshot(snapshot: Snapshot): unknown {
  let at = 0;
  function next(): unknown {
    const entry = snapshot[at++];
    if (entry === ARRAY) return Array.from({ length: snapshot[at++] as number }, next);
    if (entry !== OBJECT) return entry;
    const entries: [string, unknown][] = [];
    while (snapshot[at] !== END) entries.push([snapshot[at++] as string, next()]);
    at++;
    return Object.fromEntries(entries);
  }
  return next();
}
