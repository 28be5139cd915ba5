/** The OSU 0.35 um kit as qflow installs it: the cells' outlines, logic and transistors. */
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '@cosyra/core';
import { MICRON, type Box, type Cell, type Shape, type Technology } from './model';

export const KIT = 'osu035';
export const FILLER = 'FILL';

/** The least width and height that are whole numbers of tracks on every layer. */
export const GRID = [320, 200];

export interface Kit extends Technology {
  /** It holds the kit's own folder. */
  home: string;
  /** By cell, each output with its function in Liberty's syntax. */
  functions: Map<string, [pin: string, text: string][]>;
  transistors: Map<string, number>;
  /** The placer's settings. */
  parameters: string;
}

export function findKit(): Kit {
  const chosen = process.env.QFLOW_TECH_DIR;
  const homes = chosen
    ? [resolve(chosen)]
    : ['/usr/share/qflow/tech', '/usr/local/share/qflow/tech'];
  const home = homes.find((folder) => existsSync(join(folder, KIT, `${KIT}.sh`)));
  if (home === undefined)
    throw new InputError(
      `qflow's kit ${KIT} is not in ${homes[0]}; install it (on Debian: apt-get install qflow-tech-${KIT})`,
    );
  const read = (ending: string): string => readFileSync(join(home, KIT, KIT + ending), 'latin1');
  const circuits = [...read('_stdcells.sp').matchAll(/^\.subckt (\w+)([^]*?)^\.ends/gm)];
  return {
    home,
    ...readLef(read('_stdcells.lef')),
    functions: readFunctions(read('_stdcells.lib')),
    transistors: new Map(circuits.map(([, name, body]) => [name, body.match(/^M/gm)?.length ?? 0])),
    parameters: read('.par'),
  };
}

const units = (microns: string): number => Math.round(Number(microns) * MICRON);

/** By name, the text of each `KEYWORD name ... END name`. */
function blocksOf(text: string, keyword: string): [name: string, body: string][] {
  const pattern = new RegExp(`^ *${keyword} (\\w+)(?: DEFAULT)?\\s*$([^]*?)^ *END \\1\\b`, 'gm');
  return [...text.matchAll(pattern)].map(([, name, body]) => [name, body]);
}

function shapesIn(text: string): Shape[] {
  return text
    .split('LAYER ')
    .slice(1)
    .flatMap((part) =>
      [...part.matchAll(/RECT (\S+) (\S+) (\S+) (\S+)/g)].map(([, ...numbers]) => ({
        layer: /\w+/.exec(part)![0],
        box: numbers.map(units) as Box,
      })),
    );
}

function readLef(text: string): Technology {
  const cells = blocksOf(text, 'MACRO').map(([name, body]): [string, Cell] => {
    const [, width, height] = /SIZE (\S+) BY (\S+)/.exec(body)!;
    const pins = new Map(blocksOf(body, 'PIN').map(([pin, own]) => [pin, shapesIn(own)]));
    const obstructions = shapesIn(body.split(/\bOBS\b/)[1] ?? '');
    return [
      name,
      {
        name,
        size: [units(width), units(height)],
        isPad: !/CLASS\s+CORE\s*;\s*FOREIGN/.test(body),
        pins,
        obstructions,
      },
    ];
  });
  const widths = blocksOf(text, 'LAYER').flatMap(([name, body]): [string, number][] => {
    const [, width] = /WIDTH\s+(\S+)/.exec(body) ?? [];
    return width === undefined ? [] : [[name, units(width)]];
  });
  return {
    cells: new Map(cells),
    vias: new Map(blocksOf(text, 'VIA').map(([name, body]) => [name, shapesIn(body)])),
    widths: new Map(widths),
  };
}

function readFunctions(liberty: string): Kit['functions'] {
  const sections = (text: string, keyword: string): [string, string][] =>
    text
      .split(new RegExp(`\\b${keyword} *\\(`))
      .slice(1)
      .map((part) => [/\w+/.exec(part)![0], part]);
  const outputsOf = (cell: string): [string, string][] =>
    sections(cell, 'pin').flatMap(([pin, body]) => {
      const [, text] = /\bfunction *: *"(.*)"/.exec(body) ?? [];
      return text === undefined ? [] : [[pin, text] as [string, string]];
    });
  return new Map(sections(liberty, 'cell').map(([name, body]) => [name, outputsOf(body)]));
}
