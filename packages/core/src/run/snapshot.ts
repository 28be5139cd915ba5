/**
 * A snapshot of JSON data, as the flat list of its keys and values. It shares the data's strings,
 * and holding data to it allocates nothing, so it costs a fraction of a snapshot as JSON text.
 */

/**
 * An array is `ARRAY`, its length and its items; an object is `OBJECT`, keys and values, `END`. A
 * large item is one entry: a snapshot of its own, which later ones share while it stays the same.
 */
const ARRAY = Symbol('array');
const OBJECT = Symbol('object');
const END = Symbol('end');

export type Snapshot = readonly unknown[];

const SMALLEST_PIECE = 256;
const PIECES = new WeakMap<object, Snapshot>();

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

/** Returns where the value ends in the list. */
function put(value: unknown, list: unknown[], start: number): number {
  const isText = typeof value === 'string';
  if (isText || typeof value === 'boolean' || value === null || Number.isFinite(value)) {
    list[start] = value;
    return start + 1;
  }
  if (typeof value !== 'object' || !(Array.isArray(value) || isPlain(value))) {
    throw new NotJson(describe(value));
  }
  let at = start;
  let key: string | number = 0;
  try {
    if (Array.isArray(value)) {
      list[at++] = ARRAY;
      list[at++] = value.length;
      for (; key < value.length; key++) at = putItem(value[key], list, at);
      return at;
    }
    list[at++] = OBJECT;
    for (key in value) {
      const item = (value as Fields)[key];
      if (item === undefined) continue;
      list[at] = key;
      at = put(item, list, at + 1);
    }
    list[at] = END;
    return at + 1;
  } catch (error) {
    if (error instanceof NotJson) error.path.unshift(key);
    throw error;
  }
}

function putItem(item: unknown, list: unknown[], start: number): number {
  if (typeof item !== 'object' || item === null) return put(item, list, start);
  let piece = PIECES.get(item);
  if (!piece || !matchesSnapshot(item, piece)) {
    const end = put(item, list, start);
    if (end - start < SMALLEST_PIECE) return end;
    PIECES.set(item, (piece = list.slice(start, end)));
  }
  list[start] = piece;
  return start + 1;
}

export function takeSnapshot(value: unknown): Snapshot {
  try {
    const list: unknown[] = [];
    list.length = put(value, list, 0);
    return list;
  } catch (error) {
    throw error instanceof RangeError ? new NotJson('circular, or nested too deeply') : error;
  }
}

/** Returns where the value ends in the snapshot, or -1 if it differs. */
function skip(value: unknown, snapshot: Snapshot, start: number): number {
  if (typeof value !== 'object' || value === null)
    return snapshot[start] === value ? start + 1 : -1;
  const first = snapshot[start];
  if (Array.isArray(first)) return matchesSnapshot(value, first) ? start + 1 : -1;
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
  // A map or a set has no keys either.
  return snapshot[at] === END && (at > start + 1 || isPlain(value)) ? at + 1 : -1;
}

export function matchesSnapshot(value: unknown, snapshot: Snapshot): boolean {
  return skip(value, snapshot, 0) === snapshot.length;
}

/** A fresh copy of the data. */
export function restoreSnapshot(snapshot: Snapshot): unknown {
  let at = 0;
  function next(): unknown {
    const entry = snapshot[at++];
    if (Array.isArray(entry)) return restoreSnapshot(entry);
    if (entry === ARRAY) return Array.from({ length: snapshot[at++] as number }, next);
    if (entry !== OBJECT) return entry;
    const entries: [string, unknown][] = [];
    while (snapshot[at] !== END) entries.push([snapshot[at++] as string, next()]);
    at++;
    return Object.fromEntries(entries);
  }
  return next();
}
