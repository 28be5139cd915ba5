/** DEF, the exchange format for layouts. The reader takes what qflow's tools write. */
import { CheckError } from '@cosyra/core';
import { centreOf, MICRON, moved, SUPPLIES } from './model';
import type { Component, Layout, Net, Orientation, Path, Point, Technology } from './model';

const MASK_GRID = 10;

function entriesOf(text: string, section: string): string[][] {
  const [, body = ''] =
    new RegExp(`^${section} \\d+ ;([^]*?)^END ${section}`, 'm').exec(text) ?? [];
  return body
    .split(';')
    .map((entry) => entry.trim().split(/\s+/).slice(1))
    .filter((words) => words.length > 0);
}

export function readDef(text: string, { cells }: Technology): Pick<Layout, 'components' | 'nets'> {
  const components = entriesOf(text, 'COMPONENTS').map(
    ([name, cell, , , , x, y, , orientation]): Component => {
      if (!cells.has(cell))
        throw new CheckError(`qflow has placed a cell ${cell}, which the kit lacks`);
      return {
        name,
        cell: cells.get(cell)!,
        at: [Number(x), Number(y)],
        orientation: orientation as Orientation,
      };
    },
  );
  const nets = new Map<string, Net>();
  for (const [name, ...words] of [...entriesOf(text, 'NETS'), ...entriesOf(text, 'SPECIALNETS')]) {
    if (!nets.has(name)) nets.set(name, { name, terminals: [], paths: [] });
    const [head, ...routes] = words.join(' ').split(/\+ ROUTED |\bNEW /);
    const { terminals, paths } = nets.get(name)!;
    for (const [, component, pin] of head.matchAll(/\( (\S+) (\S+) \)/g))
      terminals.push([component, pin]);
    paths.push(...routes.map(readPath));
  }
  return { components, nets: [...nets.values()] };
}

/** qrouter rounds negative coordinates towards 0, which takes them off the masks' grid. */
const onGrid = (value: number): number => MASK_GRID * Math.round(value / MASK_GRID);

function readPath(text: string): Path {
  const [, layer, width] = /^(\w+) (\d+)?/.exec(text)!;
  const points: Point[] = [];
  for (const [, ...words] of text.matchAll(/\( (\S+) (\S+) \)/g))
    points.push(
      words.map((word, axis) =>
        word === '*' ? points.at(-1)![axis] : onGrid(Number(word)),
      ) as Point,
    );
  return {
    layer,
    points,
    width: width === undefined ? undefined : Number(width),
    via: /\) (\w+)\s*$/.exec(text)?.[1],
  };
}

const pair = ([x, y]: number[]): string => `( ${x} ${y} )`;
const corners = (box: number[]): string => `${pair(box)} ${pair(box.slice(2))}`;

function section(name: string, entries: string[][]): string[] {
  if (entries.length === 0) return [];
  return [
    `${name} ${entries.length} ;`,
    ...entries.map((lines) => `- ${lines.join('\n  ')} ;`),
    `END ${name}`,
    '',
  ];
}

function printPaths(paths: Path[]): string[] {
  return paths.map(({ layer, width, points, via }, at) => {
    const steps = points.map(
      (point, place) =>
        `( ${point.map((value, axis) => (value === points[place - 1]?.[axis] ? '*' : value)).join(' ')} )`,
    );
    return [at === 0 ? '+ ROUTED' : 'NEW', layer, width, ...steps, via].filter(Boolean).join(' ');
  });
}

/** A router needs `tracks`, and takes the supplies from the cells. */
export function printDef(
  name: string,
  { die, components, ports, nets }: Layout,
  tracks: string[] = [],
): string {
  const isSpecial = ({ width }: Path): boolean => width !== undefined;
  const pins = ports.map(({ name: own, net, layer, box }) => {
    const [x, y] = centreOf(box);
    return [
      `${own} + NET ${net}`,
      `+ LAYER ${layer} ${corners(moved(box, [-x, -y]))}`,
      `+ PLACED ${pair([x, y])} N`,
    ];
  });
  const plain = nets
    .filter(({ terminals }) => terminals.length > 0)
    .map((net) => [
      net.name,
      ...net.terminals.map((terminal) => `( ${terminal.join(' ')} )`),
      ...printPaths(net.paths.filter((path) => !isSpecial(path))),
    ]);
  const special = nets
    .filter(({ paths }) => paths.some(isSpecial))
    .map(({ name: own, paths }) => [
      SUPPLIES.includes(own) ? `${own} ( * ${own} )` : own,
      ...printPaths(paths.filter(isSpecial)),
    ]);
  return [
    ...['VERSION 5.6 ;', 'DIVIDERCHAR "/" ;', 'BUSBITCHARS "[]" ;', `DESIGN ${name} ;`],
    ...[`UNITS DISTANCE MICRONS ${MICRON} ;`, `DIEAREA ${corners(die)} ;`, ...tracks, ''],
    ...section(
      'COMPONENTS',
      components.map((each) => [
        `${each.name} ${each.cell.name} + PLACED ${pair(each.at)} ${each.orientation}`,
      ]),
    ),
    ...section('PINS', pins),
    ...section('NETS', plain),
    ...section('SPECIALNETS', special),
    'END DESIGN\n',
  ].join('\n');
}
