/** What all readers of core graphs share: each file adds its applications to the one traffic. */
import { parse as parsePath } from 'node:path';
import { InputError, type Reader, type SourceFile } from '@cosyra/core';
import { checkTraffic, parseDecimal } from '@cosyra/ir';
import type { Core, Design, Flow, Location, Problem, Traffic } from '@cosyra/ir';

export interface Field {
  text: string;
  location: Location;
}

interface TrafficFormat extends Pick<Reader, 'name' | 'summary' | 'extensions' | 'recognises'> {
  parse(file: SourceFile): Traffic;
}

export function trafficReader({ parse, ...description }: TrafficFormat): Reader {
  return {
    ...description,
    provides: ['traffic'],
    read(files, design) {
      for (const file of files) addTraffic(design, parse(file), file);
    },
  };
}

export function addTraffic(design: Design, traffic: Traffic, { path }: SourceFile): void {
  refuse(checkTraffic(traffic), { file: path });
  const { applications } = (design.traffic ??= { applications: [] });
  const taken = new Set(applications.map(({ name }) => name));
  for (const application of traffic.applications) {
    let { name } = application;
    for (let copy = 2; taken.has(name); copy++) name = `${application.name}-${copy}`;
    taken.add(name);
    applications.push({ ...application, name });
  }
}

export function refuse([first, ...others]: Problem[], fallback?: Location): void {
  if (first)
    throw new InputError(first.message, first.location ?? fallback, [
      ...(first.notes ?? []),
      ...others,
    ]);
}

export function loneApplication({ path }: SourceFile, cores: Core[], flows: Flow[]): Traffic {
  return { applications: [{ name: parsePath(path).name, cores, flows, location: { file: path } }] };
}

export function numberedCores(count: number): Core[] {
  return Array.from({ length: count }, (_, core) => ({ name: `${core}` }));
}

/** The words of each line that has any, without comments. */
export function* rowsOf({ path, text }: SourceFile): Generator<Field[], undefined> {
  for (const [index, line] of text.split('\n').entries()) {
    const fields = Array.from(line.split('#', 1)[0].matchAll(/\S+/g), (match) => ({
      text: match[0],
      location: { file: path, line: index + 1, column: match.index + 1 },
    }));
    if (fields.length > 0) yield fields;
  }
}

export function readVolume({ text, location }: Field): number {
  const value = parseDecimal(text);
  if (value >= 0 && value <= Number.MAX_SAFE_INTEGER) return value;
  throw new InputError(
    `'${text}' is not an amount of traffic; write a number from 0 to 2^53, such as 12 or 2.5`,
    location,
  );
}

export function readCount({ text, location }: Field, subject: string, limit: number): number {
  if (/^\d+$/.test(text) && Number(text) < limit) return Number(text);
  throw new InputError(`${subject} must be a whole number below ${limit}, not '${text}'`, location);
}
