/**
 * Puts the core into a ring of pads, and wires the two. Signals are river-routed, on the second
 * metal above and below the core and on the third beside it, so that the sides can share the
 * corners. The supplies are two combs on the first metal.
 */
import { CheckError } from '@cosyra/core';
import { FACES, linksOn, pointOn, rowsOf, type Link } from './core';
import {
  centreOf,
  grown,
  heightOf,
  MICRON,
  movedLayout,
  PIN,
  placed,
  SUPPLIES,
  widthOf,
} from './model';
import type { Box, Component, Layout, Net, Path, Point, Technology } from './model';
import { SIDES, type Frame, type Pad, type Side } from './pads';

const PAD_CELLS = {
  input: 'PADINC',
  output: 'PADOUT',
  inout: 'PADINOUT',
  vdd: 'PADVDD',
  gnd: 'PADGND',
  unused: 'PADNC',
};
const BOND = 'YPAD';
/** The places for pads along x and y: the most that stay within the MOSIS TINY die. */
const TINY_SLOTS = [17, 20];
const TRACK_PITCH = 200;
const CLEARANCE = 600;
/** From a pad's edge to the via that leads to its pin. */
const STUB = 80;
const RAIL_WIDTH = 120;
const BUS_WIDTH = 800;
const BUS_GAP = 400;

export const padName = ({ number }: Pad): string => `pad_${number}`;

export function addFrame(core: Layout, pads: Pad[], frame: Frame, technology: Technology): Layout {
  return new FrameBuilder(core, pads, frame, technology).build();
}

class FrameBuilder {
  private readonly pitch: number;
  private readonly depth: number;
  private readonly links: Map<Side, Link[]>;
  /** What the ring encloses. */
  private readonly inner: Box;
  private readonly ring = new Map<string, Component>();
  private readonly nets: Map<string, Net>;

  constructor(
    private readonly core: Layout,
    private readonly pads: Pad[],
    frame: Frame,
    private readonly technology: Technology,
  ) {
    [this.pitch, this.depth] = technology.cells.get(PAD_CELLS.unused)!.size;
    const wires = new Set(core.ports.map(({ name }) => name));
    this.links = new Map(
      SIDES.map((side) => [side, linksOn(side, pads, (wire) => wires.has(wire))]),
    );
    const [width, height] = this.slotsOf(frame).map((slots) => slots * this.pitch);
    const middle = centreOf(core.die);
    this.inner = grown([...middle, ...middle], width / 2, height / 2);
    const copyOf = ({ name, terminals, paths }: Net): Net => ({
      name,
      terminals: terminals.filter(([component]) => component !== PIN),
      paths: [...paths],
    });
    this.nets = new Map(
      [...SUPPLIES.map((name) => ({ name, terminals: [], paths: [] })), ...core.nets].map((net) => [
        net.name,
        copyOf(net),
      ]),
    );
  }

  build(): Layout {
    this.placeCorners();
    for (const side of SIDES) this.placeSide(side);
    for (const side of SIDES)
      this.links.get(side)!.forEach((link, at, all) => this.connect(link, at, all.length));
    for (const pad of this.pads) if (SUPPLIES.includes(pad.kind)) this.supply(pad);
    const used = this.pads.filter(({ kind }) => kind !== 'unused');
    const ports = used.map((pad) => ({
      name: pad.signal,
      net: `bond_${pad.number}`,
      ...this.pinOf(pad, BOND),
    }));
    const bonds = used.map((pad, at): Net => ({
      name: ports[at].net,
      terminals: [
        [PIN, pad.signal],
        [padName(pad), BOND],
      ],
      paths: [],
    }));
    const die = grown(this.inner, this.depth);
    const components = [...this.core.components, ...this.ring.values()];
    return movedLayout({ die, components, ports, nets: [...this.nets.values(), ...bonds] }, [
      -die[0],
      -die[1],
    ]);
  }

  private slotsOf(frame: Frame): number[] {
    const { die } = this.core;
    const needed = [widthOf(die), heightOf(die)].map((size, axis) => {
      const tracks = Math.max(
        ...SIDES.filter((side) => FACES[side].along !== axis).map(
          (side) => this.links.get(side)!.length,
        ),
      );
      return size + 2 * (2 * CLEARANCE + tracks * TRACK_PITCH);
    });
    const slots = needed.map((size) =>
      Math.max(Math.ceil(size / this.pitch), this.pads.length / SIDES.length),
    );
    if (frame === 'fit') return slots;
    if (slots.every((count, axis) => count <= TINY_SLOTS[axis])) return TINY_SLOTS;
    const microns = (sizes: number[]): string =>
      sizes.map((size) => Math.ceil(size / MICRON)).join(' by ');
    throw new CheckError(
      `the core and its wires take ${microns(needed)} um, and the frame tiny encloses ${microns(TINY_SLOTS.map((count) => count * this.pitch))}; use the frame fit`,
    );
  }

  private add(name: string, cell: string, at: Point, orientation: Component['orientation']): void {
    this.ring.set(name, { name, cell: this.technology.cells.get(cell)!, at, orientation });
  }

  /** Upright, the kit's corner is the top left one. */
  private placeCorners(): void {
    const [left, bottom] = grown(this.inner, this.depth);
    const [, , right, top] = this.inner;
    this.add('corner_1', 'PADFC', [left, bottom], 'W');
    this.add('corner_2', 'PADFC', [right, bottom], 'S');
    this.add('corner_3', 'PADFC', [right, top], 'E');
    this.add('corner_4', 'PADFC', [left, top], 'N');
  }

  /** Blank pads fill what is left, since the ring carries the supplies by abutment. */
  private placeSide(side: Side): void {
    const { inner, pitch, depth } = this;
    const { along, edge, outwards, ascends, orientation } = FACES[side];
    const slots = (inner[along + 2] - inner[along]) / pitch;
    const own = this.pads.filter((pad) => pad.side === side);
    const padAt = new Map(
      own.map((pad, at) => [Math.floor(((at + 0.5) * slots) / own.length), pad]),
    );
    for (let slot = 0; slot < slots; slot++) {
      const pad = padAt.get(slot);
      const at = pointOn(
        side,
        inner[along] + pitch * (ascends ? slot : slots - 1 - slot),
        inner[edge] - (outwards < 0 ? depth : 0),
      );
      this.add(
        pad ? padName(pad) : `blank_${side}_${slot}`,
        PAD_CELLS[pad?.kind ?? 'unused'],
        at,
        orientation,
      );
    }
  }

  private pinOf(pad: Pad, pin: string): { layer: string; box: Box } {
    const component = this.ring.get(padName(pad))!;
    const [{ layer, box }] = component.cell.pins.get(pin)!;
    return { layer, box: placed(component, box) };
  }

  /** Of two wires that turn the same way, the one that starts behind takes the outer track. */
  private connect({ wire, pad, padPin }: Link, place: number, count: number): void {
    const { along, edge, outwards, layer } = FACES[pad.side];
    const on = (position: number, across: number): Point => pointOn(pad.side, position, across);
    const port = this.core.ports.find(({ name }) => name === wire)!;
    const target = this.pinOf(pad, padPin);
    const [from, to] = [port, target].map(({ box }) => centreOf(box)[along]);
    const [start, end] = [this.core.die[edge], this.inner[edge]];
    const track =
      start + outwards * (CLEARANCE + TRACK_PITCH * (to < from ? place : count - 1 - place));
    const points =
      from === to ? [on(from, start)] : [on(from, start), on(from, track), on(to, track)];
    const landing = on(to, end - outwards * STUB);
    const { terminals, paths } = this.nets.get(port.net)!;
    terminals.push([padName(pad), padPin]);
    if (layer === target.layer) paths.push({ layer, points: [...points, on(to, end)] });
    else
      paths.push(
        { layer, points: [...points, landing], via: 'M3_M2' },
        { layer: target.layer, points: [landing, on(to, end)] },
      );
  }

  /** A trunk from the pad, a bus beside the rows, and a rail along each edge of a row that has this supply. */
  private supply(pad: Pad): void {
    const { edge, outwards } = FACES[pad.side];
    const rows = rowsOf(this.core);
    const { layer, box } = this.pinOf(pad, pad.kind);
    const rails = new Set(
      this.core.components.map((component) => {
        const { cell, at } = component;
        const rail = cell.pins.get(pad.kind)!.find((shape) => widthOf(shape.box) >= cell.size[0])!;
        return centreOf(placed(component, rail.box))[1] > at[1] ? at[1] + cell.size[1] : at[1];
      }),
    );
    const bus = rows[edge] + outwards * (BUS_GAP + BUS_WIDTH / 2);
    const [, trunk] = centreOf(box);
    const wire = (width: number, ...points: Point[]): Path => ({ layer, width, points });
    this.nets
      .get(pad.kind)!
      .paths.push(
        wire(BUS_WIDTH, [box[edge], trunk], [bus, trunk]),
        wire(
          BUS_WIDTH,
          [bus, Math.min(trunk, ...rails) - BUS_WIDTH / 2],
          [bus, Math.max(trunk, ...rails) + BUS_WIDTH / 2],
        ),
        ...[...rails].map((y) => wire(RAIL_WIDTH, [bus, y], [rows[2 - edge], y])),
      );
  }
}
