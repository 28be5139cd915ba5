/**
 * The core: qflow's rows of cells, a margin to route in, and pins on its edge. Those stand in the
 * order of their pads, so the wires to the pads never cross.
 */
import { wireOf, type Role } from '@cosyra/chip';
import { GRID } from './kit';
import { boundsOf, grown, heightOf, MICRON, PIN, placed, widthOf } from './model';
import type { Box, Layout, Point, Port } from './model';
import { SIDES, type Pad, type Side } from './pads';

/** A pad's pins towards the core, in the order in which they come when going counter-clockwise. */
export const PAD_PINS: [Role, string][] = [
  ['input', 'DI'],
  ['output', 'DO'],
  ['enable', 'OEN'],
];

/** `along` is the axis that the side runs along, `edge` its place in a box, and `ascends` the sense of the pads' numbers. */
export const FACES = {
  bottom: { along: 0, edge: 1, outwards: -1, ascends: true, layer: 'metal2', orientation: 'S' },
  right: { along: 1, edge: 2, outwards: 1, ascends: true, layer: 'metal3', orientation: 'E' },
  top: { along: 0, edge: 3, outwards: 1, ascends: false, layer: 'metal2', orientation: 'N' },
  left: { along: 1, edge: 0, outwards: -1, ascends: false, layer: 'metal3', orientation: 'W' },
} as const;

/** In steps of the grid. It also holds the supplies' buses. */
const MARGIN = [4, 5];

export function pointOn(side: Side, along: number, across: number): Point {
  return FACES[side].along === 0 ? [along, across] : [across, along];
}

export interface Link {
  /** The core's pin. */
  wire: string;
  pad: Pad;
  padPin: string;
}

/** Those of the side whose pin the core has, by rising coordinate. */
export function linksOn(side: Side, pads: Pad[], has: (wire: string) => boolean): Link[] {
  const links = pads
    .filter((pad) => pad.side === side && pad.index !== undefined)
    .flatMap((pad) =>
      PAD_PINS.map(([role, padPin]) => ({ wire: wireOf(role, pad.index!), pad, padPin })),
    )
    .filter(({ wire }) => has(wire));
  return FACES[side].ascends ? links : links.reverse();
}

export function rowsOf({ components }: Pick<Layout, 'components'>): Box {
  return boundsOf(
    components.filter(({ cell }) => !cell.isPad).map((component) => placed(component)),
  );
}

/** An input that nothing reads gets no pin. */
export function planCore(placement: Pick<Layout, 'components' | 'nets'>, pads: Pad[]): Layout {
  const nets = placement.nets.filter(({ terminals }) =>
    terminals.some(([component]) => component !== PIN),
  );
  const netOf = new Map(
    nets.flatMap(({ name, terminals }) =>
      terminals.flatMap(([component, pin]) => (component === PIN ? [[pin, name]] : [])),
    ),
  );
  const links = SIDES.map((side) => linksOn(side, pads, (wire) => netOf.has(wire)));
  const rows = rowsOf(placement);
  const [[left, right], [bottom, top]] = GRID.map((step, axis) => {
    const [low, high] = [Math.floor(rows[axis] / step), Math.ceil(rows[axis + 2] / step)];
    const pins = Math.max(
      ...links.filter((_, at) => FACES[SIDES[at]].along === axis).map(({ length }) => length),
    );
    const margin = MARGIN[axis] + Math.max(0, Math.ceil((pins * (axis + 1) - (high - low)) / 2));
    return [(low - margin) * step, (high + margin) * step];
  });
  const die: Box = [left, bottom, right, top];
  const ports = SIDES.flatMap((side, at) =>
    links[at].map(({ wire }, place, { length }): Port => {
      const { along, edge, layer } = FACES[side];
      const steps = (die[along + 2] - die[along]) / GRID[along] - 2 * MARGIN[along];
      const track = MARGIN[along] + Math.floor(((place + 0.5) * steps) / length);
      const point = pointOn(side, die[along] + track * GRID[along], die[edge]);
      return { name: wire, net: netOf.get(wire)!, layer, box: grown([...point, ...point], 30) };
    }),
  );
  return { die, components: placement.components, ports, nets };
}

export function tracksOf({ die }: Layout): string[] {
  const across = (layer: string): string =>
    `TRACKS Y ${die[1]} DO ${heightOf(die) / GRID[1] + 1} STEP ${GRID[1]} LAYER ${layer} ;`;
  const upright = (layer: string, step: number): string =>
    `TRACKS X ${die[0]} DO ${widthOf(die) / step + 1} STEP ${step} LAYER ${layer} ;`;
  return [
    across('metal1'),
    upright('metal2', GRID[0] / 2),
    across('metal3'),
    upright('metal4', GRID[0]),
  ];
}

/** Router commands that keep the margin's first metal for the supplies. */
export function obstructionsOf(core: Layout): string[] {
  const [outer, inner] = [grown(core.die, GRID[0]), grown(rowsOf(core), 80)];
  const strips = [0, 1, 2, 3].map((edge) => outer.with((edge + 2) % 4, inner[edge]));
  return strips.map(
    (strip) => `obstruction ${strip.map((value) => value / MICRON).join(' ')} metal1`,
  );
}
