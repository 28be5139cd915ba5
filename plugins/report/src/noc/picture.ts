/**
 * The network from above, its layers side by side, with each channel shaded by its load. A large
 * network has no room for channels, so each tile takes the shade of its busiest one.
 */
import type { Emitter } from '@cosyra/core';
import { positionText, type PlacementEvaluation, type Topology } from '@cosyra/ir';
import { formatNumber, markup, pixels, shorten, type Content, type Markup } from '@cosyra/page';
import { PLACEMENT_VIEWS, placementToWrite, writeResult } from './judged-placement';

const WIDTH = 1080;
const MARGIN = 28;
const LEGEND = 46;
const WIDEST_PITCH = 110;
/** The least pitches at which channels, and then names, are drawn. */
const CHANNEL_PITCH = 22;
const NAME_PITCH = 30;
const TILE_SHARE = 0.58;

const IDLE = '#dde2e9';
const HEAT = ['#fde9a9', '#fbc866', '#f59b3d', '#e0662b', '#a83520'];
const OVERLOADED = '#7a1fa2';
const APPLICATIONS = ['#dcebfb', '#dff2e2', '#ece3f8', '#d8f1f0', '#f3e9dd', '#fbe3ee'];

export const meshPicture: Emitter = {
  name: 'mesh-picture',
  summary: 'Draws the placement and the load on each link as mesh.svg.',
  needs: PLACEMENT_VIEWS,
  automatic: 'always',
  emit(_design, context) {
    const placement = placementToWrite(context);
    if (placement) writeResult(context, 'mesh.svg', `${drawMesh(placement).source}\n`);
  },
};

export function drawMesh(placement: PlacementEvaluation): Markup {
  return new MeshPicture(placement).draw();
}

class MeshPicture {
  private readonly topology: Topology;
  private readonly layersPerRow: number;
  private readonly pitch: number;
  private readonly side: number;
  private readonly highest: number;
  private readonly overloaded: Set<number>;

  constructor(private readonly placement: PlacementEvaluation) {
    this.topology = placement.topology;
    const [columns, rows, layers] = this.topology.size;
    this.layersPerRow = Math.max(1, Math.min(layers, Math.floor(WIDTH / (48 * columns))));
    const across = (WIDTH - MARGIN) / this.layersPerRow - MARGIN;
    this.pitch = Math.min(
      WIDEST_PITCH,
      across / columns,
      Math.max(WIDTH / rows, CHANNEL_PITCH / Math.ceil(rows / 128)),
    );
    this.side = this.pitch * (this.pitch < CHANNEL_PITCH ? 1 : TILE_SHARE);
    this.highest = placement.loads.reduce((most, load) => Math.max(most, load), 0);
    this.overloaded = new Set(placement.overloaded);
  }

  draw(): Markup {
    const [, rows, layers] = this.topology.size;
    const height = Math.ceil(
      LEGEND + Math.ceil(layers / this.layersPerRow) * (rows * this.pitch + MARGIN),
    );
    const body =
      this.pitch < CHANNEL_PITCH ? this.drawShadedTiles() : [this.drawChannels(), this.drawTiles()];
    return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="The mapping" font-family="system-ui,sans-serif" font-size="11" fill="#1c2430">
<rect width="${WIDTH}" height="${height}" fill="#fff"/>${this.drawLegend()}${this.drawLayerTitles()}
${body}</svg>`;
  }

  private cornerOf(layer: number): [number, number] {
    const [columns, rows] = this.topology.size;
    const [column, row] = [layer % this.layersPerRow, Math.floor(layer / this.layersPerRow)];
    return [
      MARGIN + column * (columns * this.pitch + MARGIN),
      LEGEND + row * (rows * this.pitch + MARGIN),
    ];
  }

  private centreOf(tile: number): [number, number] {
    const [x, y, z] = this.topology.coordinates.map((values) => values[tile]);
    const [left, top] = this.cornerOf(z);
    return [left + (x + 0.5) * this.pitch, top + (y + 0.5) * this.pitch];
  }

  private shadeOf(channel: number): string {
    const load = this.placement.loads[channel];
    if (this.overloaded.has(channel)) return OVERLOADED;
    return load > 0
      ? (HEAT[Math.ceil((HEAT.length * load) / this.highest - 1e-9) - 1] ?? HEAT[0])
      : IDLE;
  }

  private drawLegend(): Content {
    const steps = HEAT.map((colour, at) => [
      colour,
      `≤ ${formatNumber(Number(((this.highest * (at + 1)) / HEAT.length).toPrecision(4)))}`,
    ]);
    const keys = [
      [IDLE, 'idle'],
      ...(this.highest > 0 ? steps : []),
      ...(this.overloaded.size > 0 ? [[OVERLOADED, 'overloaded']] : []),
    ];
    return [
      markup`<text x="${MARGIN}" y="19" fill="#5d6877">Load</text>`,
      keys.map(([colour, text], at) => {
        const x = MARGIN + 40 + 112 * at;
        return markup`<rect x="${x}" y="9" width="12" height="12" fill="${colour}"/><text x="${x + 16}" y="19">${text}</text>`;
      }),
    ];
  }

  private drawLayerTitles(): Content {
    const [, , layers] = this.topology.size;
    return Array.from({ length: layers > 1 ? layers : 0 }, (_, layer) => {
      const [left, top] = this.cornerOf(layer);
      return markup`<text x="${pixels(left)}" y="${pixels(top - 4)}" fill="#5d6877">z = ${layer}${layer === 0 && ' (▲ to the next layer, ▼ to the one before)'}</text>`;
    });
  }

  /** One path for each shade keeps the picture small. */
  private drawPaths(shapes: [colour: string, path: string][]): Content {
    const paths = new Map<string, string[]>(
      [IDLE, ...HEAT, OVERLOADED].map((colour) => [colour, []]),
    );
    for (const [colour, path] of shapes) paths.get(colour)!.push(path);
    return [...paths].map(
      ([colour, parts]) =>
        parts.length > 0 && markup`<path fill="${colour}" d="${parts.join('')}"/>\n`,
    );
  }

  private drawShadedTiles(): Content {
    const { topology, side } = this;
    const { loads } = this.placement;
    const rank = (channel: number): number =>
      this.overloaded.has(channel) ? Infinity : loads[channel];
    return this.drawPaths(
      Array.from(topology.room, (_, tile) => {
        const channels = Array.from(
          topology.neighboursOf(tile),
          (_, at) => topology.firstChannels[tile] + at,
        );
        const busiest = channels.reduce((best, channel) =>
          rank(channel) > rank(best) ? channel : best,
        );
        const [x, y] = this.centreOf(tile).map((value) => pixels(value - side / 2));
        return [this.shadeOf(busiest), `M${x} ${y}h${pixels(side)}v${pixels(side)}H${x}z`];
      }),
    );
  }

  private drawChannels(): Content {
    return this.drawPaths(
      Array.from(this.placement.loads, (_, channel) => [
        this.shadeOf(channel),
        this.arrowOf(channel),
      ]),
    );
  }

  /** Channels keep to the right, so that a link's two directions lie side by side. */
  private arrowOf(channel: number): string {
    const { topology, pitch, side } = this;
    const ends = [topology.sources[channel], topology.targets[channel]];
    const [[x, y], [toX, toY]] = ends.map((tile) => this.centreOf(tile));
    const climb = topology.coordinates[2][ends[1]] - topology.coordinates[2][ends[0]];
    const half = 0.055 * pitch;
    if (climb !== 0) {
      const sign =
        Math.sign(climb) * (Math.abs(climb) > 1 && topology.network.topology === 'torus' ? -1 : 1);
      const [baseX, baseY] = [x + sign * 0.39 * pitch, y - sign * 0.31 * pitch];
      return polygon([
        [baseX - 1.6 * half, baseY],
        [baseX + 1.6 * half, baseY],
        [baseX, baseY - sign * 3 * half],
      ]);
    }
    const span = Math.hypot(toX - x, toY - y);
    // A torus's way round leaves by the edge.
    const wraps = topology.network.topology === 'torus' && span > 1.5 * pitch;
    const [alongX, alongY] = [toX - x, toY - y].map((offset) => ((wraps ? -1 : 1) * offset) / span);
    const [start, end] = [side / 2, wraps ? pitch / 2 : span - side / 2];
    const outline = [
      [start, 0.4],
      [end - 1.5 * half, 0.4],
      [end, 1.4],
      [end - 1.5 * half, 2.4],
      [start, 2.4],
    ];
    return polygon(
      outline.map(([forward, right]) => [
        x + alongX * forward - alongY * right * half,
        y + alongY * forward + alongX * right * half,
      ]),
    );
  }

  private drawTiles(): Content {
    const { traffic, tiles } = this.placement;
    const residents = Array.from(this.topology.room, (): number[] => []);
    tiles.forEach((tile, core) => residents[tile]?.push(core));
    const colours = new Map(
      traffic.traffic.applications.map((application, at) => [
        application,
        APPLICATIONS[at % APPLICATIONS.length],
      ]),
    );
    return residents.map((cores, tile) => {
      const fill =
        cores.length > 0
          ? colours.get(traffic.owners[cores.at(-1)!])!
          : this.topology.room[tile] === 0
            ? '#8b95a3'
            : '#fff';
      return this.drawTile(
        tile,
        fill,
        cores.map((core) => traffic.cores[core].name),
      );
    });
  }

  private drawTile(tile: number, fill: string, names: string[]): Markup {
    const { side, topology } = this;
    const [x, y] = this.centreOf(tile);
    const size = Math.min(12, side / 2.2);
    const fitting = Math.max(1, Math.floor(side / (1.15 * size)));
    const lines =
      names.length > fitting
        ? [...names.slice(0, fitting - 1), `+${names.length - fitting + 1}`]
        : names;
    const labels = (this.pitch < NAME_PITCH ? [] : lines).map((line, at) => {
      const baseline = y + size * (0.35 + 1.1 * (at - (lines.length - 1) / 2));
      return markup`<text x="${pixels(x)}" y="${pixels(baseline)}" font-size="${pixels(size)}" text-anchor="middle">${shorten(line, Math.max(3, Math.floor(side / (0.6 * size))))}</text>`;
    });
    const voltage = Number.isFinite(topology.voltages[tile])
      ? `, ${topology.voltages[tile]} V`
      : '';
    const title = `${positionText(topology.positionOf(tile))}${voltage}: ${topology.room[tile] === 0 ? 'forbidden' : shorten(names.join(', '), 200) || 'free'}`;
    return markup`<g><title>${title}</title><rect x="${pixels(x - side / 2)}" y="${pixels(y - side / 2)}" width="${pixels(side)}" height="${pixels(side)}" rx="3" fill="${fill}" stroke="#8b95a3"/>${labels}</g>\n`;
  }
}

function polygon(points: number[][]): string {
  return `M${points.map((point) => point.map(pixels).join(' ')).join('L')}z`;
}
