/** What all readers of task graphs share: each file adds its graphs to the one application. */
import { parse as parsePath } from 'node:path';
import { InputError, type Context, type Reader, type SourceFile } from '@cosyra/core';
import { addTypes, checkApplication, parseDecimal } from '@cosyra/ir';
import type { Application, Limits, Location, Platform, Units } from '@cosyra/ir';

export type Warn = Context['warn'];

/** Some formats also say what the graphs run on. */
export interface System {
  application: Application;
  platform?: Platform;
}

interface GraphFormat<Options> extends Pick<
  Reader,
  'name' | 'summary' | 'extensions' | 'options' | 'recognises'
> {
  parse(file: SourceFile, warn: Warn, options: Options): Application | System;
}

export function graphReader<Options>({
  parse,
  ...description
}: GraphFormat<Options>): Reader<Options> {
  return {
    ...description,
    provides: ['application'],
    read(files, design, context) {
      for (const file of files) {
        const parsed = parse(
          file,
          (message, location) => context.warn(message, location),
          context.options,
        );
        const { application, platform }: System =
          'graphs' in parsed ? { application: parsed } : parsed;
        if (platform)
          design.platform = design.platform ? addTypes(design.platform, platform) : platform;
        const [first, ...others] = checkApplication(application);
        if (first) {
          const notes = [...(first.notes ?? []), ...others];
          throw new InputError(first.message, first.location ?? { file: file.path }, notes);
        }
        design.application = design.application
          ? merge(design.application, application, file)
          : application;
      }
    },
  };
}

function merge(earlier: Application, added: Application, file: SourceFile): Application {
  for (const [quantity, unit] of Object.entries(added.units ?? {})) {
    const other = earlier.units?.[quantity as keyof Units] ?? unit;
    if (other === unit) continue;
    throw new InputError(
      `this file gives ${quantity} in ${unit}, and an earlier one in ${other}; use one unit`,
      { file: file.path },
    );
  }
  const graphs = [...earlier.graphs];
  for (const graph of added.graphs) {
    let name = graph.name;
    for (let copy = 2; graphs.some((other) => other.name === name); copy++) {
      name = `${graph.name}-${copy}`;
    }
    graphs.push({ ...graph, name });
  }
  const units = (earlier.units ?? added.units) && { ...earlier.units, ...added.units };
  // Where the files disagree on it, the periods decide.
  const [hyperperiod, ...others] = new Set(
    [earlier, added].flatMap((each) =>
      each.graphs.some(({ period }) => period) ? [each.hyperperiod] : [],
    ),
  );
  const limits = { ...earlier.limits };
  for (const [name, most] of Object.entries(added.limits ?? {}) as [keyof Limits, number][])
    limits[name] = Math.min(most, limits[name] ?? most);
  return {
    ...(units && { units }),
    ...(Object.keys(limits).length > 0 && { limits }),
    ...(others.length === 0 && hyperperiod && { hyperperiod }),
    graphs,
  };
}

export function nameAfter(file: SourceFile): string {
  return parsePath(file.path).name;
}

/** Reads a time or a volume. */
export function readAmount(text: string, subject: string, location: Location): number {
  const value = parseDecimal(text.trim());
  if (value >= 0 && value <= Number.MAX_SAFE_INTEGER) return value;
  const fault = value < 0 ? 'is negative' : value > 0 ? 'is above 2^53' : 'is not a number';
  throw new InputError(
    `${subject}, '${text}', ${fault}; write a number such as 0, 12 or 2.5`,
    location,
  );
}
