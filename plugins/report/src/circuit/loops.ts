/** The table of loops: what each costs, how often it starts an iteration, and why no more often. */
import type { Location } from '@cosyra/ir';
import {
  counted,
  foldable,
  formatNumber,
  heaviest,
  markup,
  note,
  numberColumn,
  shareBar,
  shorten,
  table,
  textColumn,
} from '@cosyra/page';
import type { Column, Content, Section } from '@cosyra/page';
import type { CycleProfile, LoopProfile } from '@cosyra/ir';
import { shortPlace, showPlace, type Sources } from './sources';

const MOST_PLACES = 6;
const DEEPEST_INDENT = 6;
/** These are shown at once, and the cheaper ones on request. */
const LEADING_LOOPS = 15;

/** Names the picture of a block, if it has one. */
type AnchorOf = (func: string, label: string) => string | undefined;

export function loopSection(
  profile: CycleProfile,
  sources: Sources,
  anchorOf: AnchorOf,
): Section[] {
  if (profile.loops.length === 0) return [];
  const isProfiled = profile.cycles > 0;
  const loops = inNestingOrder(profile.loops);
  // Without a profile, a loop whose interval is limited is the likeliest to matter.
  const weigh = ({ cycles, schedule }: LoopProfile) =>
    isProfiled ? cycles : (schedule.pipeline?.initiationInterval ?? 0);
  const leading = heaviest(loops, LEADING_LOOPS, weigh);
  const isShown = (loop?: LoopProfile) => !loop || leading.includes(loop);
  const unindented = (loop: LoopProfile) => ({ ...loop, depth: 1 });
  const others = loops
    .filter((loop) => !isShown(loop))
    .sort((one, other) => weigh(other) - weigh(one))
    .map(unindented);
  const columns = columnsOf(profile, sources, anchorOf);
  const body = [
    table(
      leading.every(({ parent }) => isShown(parent)) ? leading : leading.map(unindented),
      columns,
    ),
    others.length > 0 && foldable(counted(others.length, 'more loop'), table(others, columns)),
    note([
      'The initiation interval is the cycles from one iteration to the next, and the latency those of one iteration. ',
      isProfiled
        ? 'Trips are times entered × mean iterations. Cycles include inner loops and calls.'
        : 'Trips and cycles appear once the design is verified.',
    ]),
  ];
  return [{ title: 'Loops', body }];
}

function columnsOf(
  { top, cycles: total }: CycleProfile,
  sources: Sources,
  anchorOf: AnchorOf,
): Column<LoopProfile>[] {
  const interval = ({ func, header, schedule: { pipeline } }: LoopProfile): Content => {
    const anchor = anchorOf(func, header);
    const value = pipeline && markup`<b>${pipeline.initiationInterval}</b>`;
    return value && anchor ? markup`<a href="#${anchor}">${value}</a>` : value;
  };
  return [
    textColumn('Loop', (loop) => describeLoop(loop, top, sources)),
    numberColumn('Interval', interval),
    numberColumn('Latency', ({ schedule }) => schedule.pipeline && schedule.length),
    numberColumn('Trips', (loop) => total > 0 && describeTrips(loop)),
    numberColumn('Cycles', ({ cycles }) => total > 0 && Math.round(cycles)),
    numberColumn('Share', ({ cycles }) => total > 0 && shareBar(cycles / total)),
    textColumn('What limits it', describeLimit),
  ];
}

/** Each loop directly before those that it contains, and of two side by side the costlier first. */
function inNestingOrder(outerFirst: LoopProfile[]): LoopProfile[] {
  const inner = new Map<LoopProfile | undefined, LoopProfile[]>([[undefined, []]]);
  for (const loop of outerFirst) {
    inner.get(loop.parent)!.push(loop);
    inner.set(loop, []);
  }
  const within = (outer?: LoopProfile): LoopProfile[] =>
    inner
      .get(outer)!
      .sort((one, other) => other.cycles - one.cycles)
      .flatMap((loop) => [loop, ...within(loop)]);
  return within();
}

function describeLoop(loop: LoopProfile, top: string, sources: Sources): Content {
  const { func, header, depth, location } = loop;
  const place = showPlace(location) ?? markup`<code>${shorten(header, 40)}</code>`;
  const owner = func !== top && markup` in <code>${shorten(func, 24)}</code>`;
  const line = sources.lineAt(location);
  const quote =
    line &&
    markup`<br><code class="faint" title="${shorten(line, 200)}">${shorten(line, 36)}</code>`;
  const indent = 14 * Math.min(depth - 1, DEEPEST_INDENT);
  return markup`<div style="padding-left:${indent}px;white-space:nowrap">${place}${owner}${quote}</div>`;
}

function describeTrips({ iterations, entries, isExact }: LoopProfile): Content {
  if (entries === 0) return markup`<span class="faint">never ran</span>`;
  const mean = Math.round((10 * iterations) / entries) / 10;
  return `${isExact ? '' : '≈ '}${formatNumber(entries)} × ${formatNumber(mean)}`;
}

function describeLimit({ schedule, notPipelinedBecause, location }: LoopProfile): Content {
  if (!schedule.pipeline) {
    return markup`<span class="faint">Not pipelined. ${notPipelinedBecause}</span>`;
  }
  const { limit, initiationInterval, lowerBound } = schedule.pipeline;
  if (!limit) {
    return (
      initiationInterval === 1 && markup`<span class="good">Nothing: one in each cycle.</span>`
    );
  }
  return [
    markup`<b class="warning">${limit.kind}:</b> ${shorten(limit.explanation, 400)}`,
    lowerBound < initiationInterval && ` The bound is ${lowerBound}.`,
    limit.locations.length > 0 &&
      markup` <span class="faint">(${listPlaces(limit.locations, location?.file)})</span>`,
  ];
}

function listPlaces(locations: Location[], usualFile: string | undefined): string {
  const places = [...new Set(locations.map((location) => shortPlace(location, usualFile)))];
  return [...places.slice(0, MOST_PLACES), ...(places.length > MOST_PLACES ? ['…'] : [])].join(
    ', ',
  );
}
