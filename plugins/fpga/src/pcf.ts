/** The pins of an iCE40's packages, and the constraint files that put signals on them. */
import { existsSync, readFileSync } from 'node:fs';
import type { ChipPin } from '@cosyra/chip';
import { InputError, unknownName, type SourceFile } from '@cosyra/core';

const DATABASES = [
  '/usr/share/fpga-icestorm/chipdb',
  '/usr/local/share/icebox',
  '/usr/share/icebox',
];

export interface Constraint {
  /** The package's name for the pin, such as `J3`. */
  site: string;
  hasPullUp: boolean;
}

/** Each pin of the package, by nextpnr's name for its place on the die. */
export function sitesOf(device: string, wanted: string): Map<string, string> {
  const name = `chipdb-${device.slice(2)}.txt`;
  const path = DATABASES.map((folder) => `${folder}/${name}`).find((each) => existsSync(each));
  if (path === undefined)
    throw new InputError(
      `IceStorm's ${name} is not installed (on Debian: apt-get install fpga-icestorm-chipdb)`,
    );
  const packages = [...readFileSync(path, 'latin1').matchAll(/^\.pins (\S+)\n((?:\w.*\n)+)/gm)];
  const found = packages.find(([, own]) => own === wanted);
  if (!found)
    throw new InputError(
      unknownName(
        'package',
        wanted,
        packages.map(([, own]) => own),
        `of the ${device}`,
      ),
    );
  const rows = found[2]
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  return new Map(rows.map(([site, x, y, number]) => [`X${x}/Y${y}/io${number}`, site]));
}

/** A board's file names all its signals, so `-nowarn` lets a line name one that the design lacks. */
export function readPcf(
  { path, text }: SourceFile,
  pins: ChipPin[],
  sites: string[],
): Map<ChipPin, Constraint> {
  const constraints = new Map<ChipPin, Constraint>();
  text.split('\n').forEach((line, at) => {
    const refuse = (message: string): InputError =>
      new InputError(message, { file: path, line: at + 1 });
    const statement = line.replace(/#.*/, '').trim();
    if (statement === '') return;
    const [, flags, name, site] =
      /^set_io((?:\s+(?:-nowarn|--warn-no-port|-pullup\s+(?:yes|no)))*)\s+([^-\s]\S*)\s+(\S+)$/.exec(
        statement,
      ) ?? [];
    if (name === undefined) throw refuse('expected "set_io [-nowarn] [-pullup yes] SIGNAL PIN"');
    const pin = pins.find((each) => each.name === name);
    if (!pin && flags.includes('warn')) return;
    if (!pin)
      throw refuse(
        unknownName(
          'signal',
          name,
          pins.map((each) => each.name),
        ),
      );
    if (!sites.includes(site)) throw refuse(`the package has no pin "${site}" for a signal`);
    if (constraints.has(pin)) throw refuse(`${name} has a pin already`);
    const [holder] = [...constraints].find(([, other]) => other.site === site) ?? [];
    if (holder) throw refuse(`pin ${site} is taken by ${holder.name}`);
    constraints.set(pin, { site, hasPullUp: flags.includes('yes') });
  });
  return constraints;
}

export function printConstraint(name: string, { site, hasPullUp }: Constraint): string {
  return `set_io ${hasPullUp ? '-pullup yes ' : ''}${name} ${site}\n`;
}
