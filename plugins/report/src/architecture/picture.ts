/** A block diagram: processors in a row, and each link as a rail below them with a tap for each port. */
import type { ResourceGraph } from '@cosyra/ir';
import { counted, markup, shorten, type Markup } from '@cosyra/page';
import type { JudgedSchedule } from '../tasks/judged-schedule';

const MOST_PROCESSORS = 32;
const MOST_LINKS = 24;
const PITCH = 116;
const BOX = { width: 104, height: 44 };
const RAIL_PITCH = 24;
const LEFT = 130;

export function drawLoaded({ platform, lanes, period, makespan }: JudgedSchedule): Markup {
  const loadOf = (name: string) =>
    lanes.find((lane) => lane.name === name)!.busy / (period ?? (makespan || 1));
  return drawArchitecture(platform, loadOf);
}

/** `loadOf` gives the share of the time in which a processor is busy. */
export function drawArchitecture(
  { processors, links }: ResourceGraph,
  loadOf: (name: string) => number,
): Markup {
  const [shown, rails] = [processors.slice(0, MOST_PROCESSORS), links.slice(0, MOST_LINKS)];
  const hidden = processors.length + links.length - shown.length - rails.length;
  const [width, height] = [
    LEFT + PITCH * shown.length,
    BOX.height + 24 + RAIL_PITCH * (rails.length + Number(hidden > 0)),
  ];
  const boxes = shown.map(({ name, type }, at) => {
    const [x, load] = [LEFT + PITCH * at, Math.min(1, loadOf(name))];
    return markup`<g transform="translate(${x} 4)"><title>${name}</title><rect width="${BOX.width}" height="${BOX.height}" rx="4" fill="#e4eefa" stroke="#5d6877"/><rect x="1" y="${BOX.height - 6}" width="${Math.round((BOX.width - 2) * load)}" height="5" fill="#6fa3dc"/><text x="${BOX.width / 2}" y="17" text-anchor="middle" font-weight="600">${shorten(name, 15)}</text><text x="${BOX.width / 2}" y="32" text-anchor="middle" fill="#5d6877">${shorten(type, 9)}, ${Math.round(100 * load)}%</text></g>\n`;
  });
  const wires = rails.map(({ name, connects }, at) => {
    const y = BOX.height + 28 + RAIL_PITCH * at;
    const offset = Math.round((BOX.width * (at + 1)) / (rails.length + 1));
    const taps = shown.flatMap((each, place) =>
      (connects?.includes(each.name) ?? true) ? LEFT + PITCH * place + offset : [],
    );
    const rail =
      taps.length > 0 &&
      markup`<path d="M${LEFT - 4} ${y}H${taps[0]}" stroke="#d3d9e2" stroke-dasharray="2 3"/><path d="M${taps[0] - 8} ${y}H${taps.at(-1)! + 8}" stroke="#b7791f" stroke-width="3"/>`;
    return markup`<text x="${LEFT - 8}" y="${y + 4}" text-anchor="end">${shorten(name, 18)}</text>${rail}${taps.map((x) => markup`<path d="M${x} ${BOX.height + 4}V${y}" stroke="#b7791f"/><circle cx="${x}" cy="${y}" r="4" fill="#b7791f"/>`)}\n`;
  });
  const more =
    hidden > 0 &&
    markup`<text x="${LEFT}" y="${height - 8}" fill="#5d6877">and ${counted(hidden, 'more part')}</text>`;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" style="width:${width}px;min-width:0;max-width:none" role="img" aria-label="Architecture of ${counted(processors.length, 'processor')}" font-family="system-ui,sans-serif" font-size="11" fill="#1c2430">${wires}${boxes}${more}</svg>`;
}
