/** The table of loops: what each costs, how often it starts an iteration, and why no more often. */
import type { Pipeline } from '@cosyra/ir';
import { markup, type Content } from '../markup';
import { MOST_ROWS, note, numberColumn, shareBar, table, textColumn } from '../parts';
import type { Section } from '../parts';
import { counted, formatNumber, heaviest, shorten } from '../wording';
import type { CycleProfile, LoopProfile } from './profile';
import { shortPlace, showPlace, type Sources } from './sources';

const MOST_PLACES = 4;
const DEEPEST_INDENT = 6;

/** `anchorOf` names the picture of a block, if it has one. */
export function loopSection(
  { loops, cycles: total }: CycleProfile,
  sources: Sources,
  anchorOf: (func: string, label: string) => string | undefined,
): Section[] {
  if (loops.length === 0) return [];
  const shown = heaviest(inNestingOrder(loops), MOST_ROWS, ({ cycles }) => cycles);
  const interval = ({ func, header, schedule: { pipeline } }: LoopProfile): Content => {
    const anchor = anchorOf(func, header);
    const value = pipeline && markup`<b>${pipeline.initiationInterval}</b>`;
    return value && anchor ? markup`<a href="#${anchor}">${value}</a>` : value;
  };
  const body = [
    table(shown, [
      textColumn('Loop', (loop) => describeLoop(loop, sources)),
      numberColumn('Interval', interval),
      numberColumn('Latency', ({ schedule }) => schedule.pipeline && schedule.length),
      numberColumn('Trips', (loop) => total > 0 && describeTrips(loop)),
      numberColumn('Cycles', ({ cycles }) => total > 0 && Math.round(cycles)),
      numberColumn('Share', ({ cycles }) => total > 0 && shareBar(cycles / total)),
      textColumn('What limits it', describeLimit),
    ]),
    note([
      'The initiation interval is the cycles from one iteration to the next, and the latency those of one iteration. ',
      total > 0
        ? 'Trips are times entered × mean iterations. Cycles include inner loops and calls.'
        : 'Trips and cycles appear once the design is verified.',
      shown.length < loops.length &&
        ` Of ${counted(loops.length, 'loop')}, the ${total > 0 ? 'costliest' : 'first'} ${MOST_ROWS} are shown.`,
    ]),
  ];
  return [{ title: 'Loops', body }];
}

/** Each loop directly before those that it contains. They are given with outer ones first. */
function inNestingOrder(loops: LoopProfile[]): LoopProfile[] {
  const enclosing = new Map<string, LoopProfile>();
  const inner = new Map<LoopProfile | undefined, LoopProfile[]>([[undefined, []]]);
  for (const loop of loops) {
    const keyOf = (label: string) => `${loop.func}\n${label}`;
    inner.get(enclosing.get(keyOf(loop.header)))!.push(loop);
    inner.set(loop, []);
    for (const label of loop.blocks) enclosing.set(keyOf(label), loop);
  }
  const within = (outer?: LoopProfile): LoopProfile[] =>
    inner.get(outer)!.flatMap((loop) => [loop, ...within(loop)]);
  return within();
}

function describeLoop({ func, header, depth, location }: LoopProfile, sources: Sources): Content {
  const line = sources.lineAt(location);
  const place = showPlace(location) ?? markup`<code>${func}: ${header}</code>`;
  const indent = 16 * Math.min(depth - 1, DEEPEST_INDENT);
  return markup`<div style="padding-left:${indent}px;white-space:nowrap">${place}${
    line && markup` <code class="faint" title="${shorten(line, 200)}">${shorten(line, 30)}</code>`
  }</div>`;
}

function describeTrips({ iterations, entries, isExact }: LoopProfile): Content {
  if (entries === 0) return markup`<span class="faint">never ran</span>`;
  const mean = Math.round((10 * iterations) / entries) / 10;
  return `${isExact ? '' : '≈ '}${formatNumber(entries)} × ${formatNumber(mean)}`;
}

function describeLimit({ schedule: { pipeline }, notPipelinedBecause }: LoopProfile): Content {
  if (pipeline) return explainInterval(pipeline);
  return markup`<span class="faint">Not pipelined${notPipelinedBecause && `: ${notPipelinedBecause}`}</span>`;
}

function explainInterval({ limit, initiationInterval, lowerBound }: Pipeline): Content {
  if (!limit) {
    return initiationInterval === 1 && markup`<span class="good">Nothing: one per cycle</span>`;
  }
  const places = [...new Set(limit.locations.map(shortPlace))];
  const listed =
    places.slice(0, MOST_PLACES).join(', ') + (places.length > MOST_PLACES ? ', …' : '');
  return [
    markup`<b class="warning">${limit.kind}</b> ${shorten(limit.explanation, 400)}`,
    lowerBound < initiationInterval && ` (bound: ${lowerBound})`,
    listed && markup` <code class="faint">${listed}</code>`,
  ];
}
