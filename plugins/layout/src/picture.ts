/** The chip with its pads, and beside it the core enlarged. */
import { markup, pixels, shorten, type Content, type Markup } from '@cosyra/page';
import { rowsOf } from './core';
import { padName } from './frame';
import { FILLER } from './kit';
import { centreOf, grown, heightOf, MICRON, placed, widthOf } from './model';
import type { Box, Component, Layout, Path, Technology } from './model';
import type { Pad } from './pads';

const PANEL = 540;
const GAP = 20;
const CAPTION = 26;
const LAYERS = { metal1: '#3f7cc4', metal2: '#b04fa8', metal3: '#12968a', metal4: '#d98a1f' };
const PADS = {
  input: '#cfe3f7',
  output: '#d3ecd0',
  inout: '#f7e8b8',
  vdd: '#f6c9c4',
  gnd: '#c9ccd3',
  unused: '#eef0f3',
};
/** More wires than this are a blur, and would swell the report. */
const MOST_PATHS = 40_000;

export function drawLayout(layout: Layout, pads: Pad[], technology: Technology): string {
  const rows = rowsOf(layout);
  const paths = layout.nets.flatMap((net) => net.paths);
  const isCrowded = paths.length > MOST_PATHS;
  const isOuter = ({ points }: Path): boolean =>
    points.some((point) =>
      point.some((value, axis) => value < rows[axis] || value > rows[axis + 2]),
    );
  const size = (box: Box): string =>
    `${Math.round(widthOf(box) / MICRON)} × ${Math.round(heightOf(box) / MICRON)} µm`;
  const keys = Object.entries(LAYERS).map(
    ([layer, colour]) => markup` <tspan fill="${colour}">■ ${layer}</tspan>`,
  );
  const [width, height] = [2 * PANEL + GAP, PANEL + CAPTION];
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif" font-size="13" fill="#1c2430">
<rect width="${width}" height="${height}" fill="#fff"/>
<defs><g id="chip" transform="scale(1 -1)">
${drawCells(layout.components, pads)}
${drawWires(isCrowded ? paths.filter(isOuter) : paths, technology)}
</g></defs>
<text y="16">Die, ${size(layout.die)}</text>
${panel(0, layout.die, labelPads(layout, pads))}
<text x="${PANEL + GAP}" y="16">Core, ${size(rows)}${isCrowded && ', without its wires'}</text>
<text x="${width}" y="16" text-anchor="end" font-size="11">${keys}</text>
${panel(PANEL + GAP, grown(rows, 20 * MICRON))}
</svg>
`.source;
}

function panel(x: number, view: Box, more?: Content): Markup {
  const side = Math.max(widthOf(view), heightOf(view));
  const [across, up] = centreOf(view);
  return markup`<svg x="${x}" y="${CAPTION}" width="${PANEL}" height="${PANEL}" viewBox="${across - side / 2} ${-up - side / 2} ${side} ${side}"><use href="#chip"/>${more}</svg>`;
}

function drawCells(components: Component[], pads: Pad[]): Content {
  const kinds = new Map(pads.map((pad) => [padName(pad), pad.kind]));
  const colourOf = ({ name, cell }: Component): string => {
    if (cell.isPad) return PADS[kinds.get(name) ?? 'unused'];
    return cell.name === FILLER ? '#fff' : cell.name.startsWith('DFF') ? '#fbeccb' : '#e6eaf0';
  };
  const outlines = new Map<string, string[]>();
  for (const component of components) {
    const [[left, bottom, right, top], colour] = [placed(component), colourOf(component)];
    const style = `${colour} ${component.cell.isPad ? 200 : 20}`;
    if (!outlines.has(style)) outlines.set(style, []);
    if (component.cell.name !== FILLER)
      outlines.get(style)!.push(`M${left} ${bottom}H${right}V${top}H${left}z`);
  }
  return [...outlines].map(([style, boxes]) => {
    const [colour, line] = style.split(' ');
    return markup`<path fill="${colour}" stroke="#8b95a3" stroke-width="${line}" d="${boxes.join('')}"/>\n`;
  });
}

function drawWires(paths: Path[], { widths }: Technology): Content {
  return Object.entries(LAYERS).map(([layer, colour]) => {
    const own = paths.filter((path) => path.layer === layer && path.points.length > 1);
    return [...new Set(own.map(({ width }) => width))].map((width) => {
      const lines = own
        .filter((path) => path.width === width)
        .map(({ points }) =>
          points
            .map(([x, y], at) =>
              at === 0 ? `M${x} ${y}` : x === points[at - 1][0] ? `V${y}` : `H${x}`,
            )
            .join(''),
        );
      return markup`<path fill="none" stroke="${colour}" stroke-width="${width ?? widths.get(layer)!}" d="${lines.join('')}"/>\n`;
    });
  });
}

function labelPads({ components }: Layout, pads: Pad[]): Content {
  const byName = new Map(components.map((component) => [component.name, component]));
  return pads.map((pad) => {
    const component = byName.get(padName(pad))!;
    const [x, y] = centreOf(placed(component));
    const text = shorten(`${pad.number} ${pad.signal}`, 28);
    const height = Math.min(
      0.45 * component.cell.size[0],
      (1.55 * component.cell.size[1]) / text.length,
    );
    const turn = pad.side === 'top' || pad.side === 'bottom' ? -90 : 0;
    // Browsers cap the size of a font, so the text is small and scaled up.
    return markup`<text transform="translate(${x} ${-y}) rotate(${turn}) scale(${MICRON})" font-size="${pixels(height / MICRON)}" text-anchor="middle" dominant-baseline="central">${text}</text>\n`;
  });
}
