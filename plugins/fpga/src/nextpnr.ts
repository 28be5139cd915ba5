/** Place and route by nextpnr-ice40, and the critical path in its report. */
import { CORE, demandSuccess, type Outcome, type Workshop } from '@cosyra/chip';
import { CheckError } from '@cosyra/core';

/** Each device, with a package that it comes in. */
export const PACKAGES = { hx1k: 'tq144', hx8k: 'ct256', lp8k: 'cm225', up5k: 'sg48' };

export interface Request {
  device: keyof typeof PACKAGES;
  package?: string;
  clock: number;
  seed: number;
  /** Further arguments. */
  words?: string[];
}

/** A net on the critical path. */
export interface Hop {
  /** The Verilog identifiers that the net is a bit of. Synthesis leaves many nets without any. */
  identifiers: string[];
  /** Nanoseconds after the clock edge. */
  arrival: number;
}

export interface Routed {
  /** The shortest clock period in nanoseconds, if there is a path between registers. */
  period?: number;
  logicCells: number;
  /** From the register or RAM that starts the path to the one that ends it. */
  path: Hop[];
}

interface Segment {
  type: string;
  delay: number;
  net?: string;
  to: { cell: string };
}

interface Report {
  critical_paths: { from: string; to: string; path: Segment[] }[];
  fmax: Record<string, { achieved: number }>;
  utilization: { ICESTORM_LC: { used: number } };
}

interface NetlistModule {
  attributes: { top?: string };
  netnames: Record<string, { bits: (number | string)[]; offset?: number }>;
  cells: Record<
    string,
    { attributes: { NEXTPNR_BEL?: string }; connections: Record<string, (number | string)[]> }
  >;
}

const RESOURCES: Record<string, string> = { LC: 'logic cells', RAM: 'block RAMs' };

/** The router reports every 1,000 steps. This many reports without progress mean that it circles. */
const STALLED_REPORTS = 20;
const MOST_ATTEMPTS = 5;
/** Far enough apart that no two placements of one run get the same seed. */
const SEED_STRIDE = 1000;

/** On some placements the router of nextpnr 0.4 rips up the same arcs for ever. */
function isStalled(log: string): boolean {
  const reports = log
    .slice(-200 * STALLED_REPORTS)
    .matchAll(/^Info: +\d+ \| +\d+ +(\d+) \|[ \d]+\| +(\d+)\|/gm);
  const progress = [...reports]
    .slice(-STALLED_REPORTS)
    .map(([, routed, left]) => `${routed} ${left}`);
  return progress.length === STALLED_REPORTS && new Set(progress).size === 1;
}

async function runNextpnr(workshop: Workshop, request: Request): Promise<Outcome> {
  const { device, clock, seed } = request;
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const words = [
      ...[
        `--${device}`,
        '--package',
        request.package ?? PACKAGES[device],
        '--json',
        'netlist.json',
      ],
      ...['--freq', `${1000 / clock}`, '--timing-allow-fail'],
      ...['--seed', `${(seed + attempt * SEED_STRIDE) % 2 ** 31}`],
      ...['--report', 'timing.json', '--write', 'routed.json'],
      ...(request.words ?? []),
    ];
    const outcome = await workshop.run('nextpnr-ice40', words, isStalled);
    if (outcome.succeeded || !isStalled(outcome.log)) return outcome;
  }
  throw new CheckError(
    `nextpnr-ice40 could route none of ${MOST_ATTEMPTS} placements; try another --seed`,
  );
}

/** Reads `netlist.json`, which Yosys must have written. */
export async function placeAndRoute(workshop: Workshop, request: Request): Promise<Routed> {
  const { device } = request;
  const outcome = await runNextpnr(workshop, request);
  for (const [, kind, used, available] of outcome.log.matchAll(
    /ICESTORM_(LC|RAM):\s*(\d+)\/\s*(\d+)/g,
  )) {
    if (Number(used) > Number(available))
      throw doesNotFit(device, `it needs ${used} ${RESOURCES[kind]}, and there are ${available}`);
  }
  if (/ERROR: (Unable to (place|find legal)|Failed to expand)/.test(outcome.log))
    throw doesNotFit(device, 'the placer finds no room for all its cells');
  demandSuccess(outcome);

  const { critical_paths: paths, fmax, utilization } = workshop.readJson<Report>('timing.json');
  const rates = Object.values(fmax).map(({ achieved }) => achieved);
  const critical = paths.find(({ from, to }) => from === to && from.startsWith('posedge'));
  return {
    period: rates.length > 0 ? 1000 / Math.min(...rates) : undefined,
    logicCells: utilization.ICESTORM_LC.used,
    path: critical ? hopsOf(critical.path, workshop) : [],
  };
}

export function doesNotFit(device: string, reason: string): CheckError {
  return new CheckError(`the design does not fit the iCE40 ${device.toUpperCase()}: ${reason}`);
}

function hopsOf(segments: Segment[], workshop: Workshop): Hop[] {
  const aliasesOf = aliasesIn(topOf(workshop, 'netlist.json'));
  const routed = topOf(workshop, 'routed.json');
  // The cells of a RAM are named after it, and a flip-flop is known by the net that it drives.
  const storageIn = (cell: string): string[] => {
    if (cell.endsWith('_RAM')) return [cell.split('.')[1]];
    const [output] = routed.cells[cell]?.connections.O ?? [];
    return Object.keys(routed.netnames)
      .filter((net) => routed.netnames[net].bits[0] === output)
      .flatMap(aliasesOf);
  };
  let arrival = 0;
  return segments.flatMap(({ type, delay, net, to }) => {
    arrival += delay;
    if (type === 'clk-to-q' || type === 'setup')
      return { identifiers: storageIn(to.cell), arrival };
    return net === undefined ? [] : { identifiers: aliasesOf(net), arrival: arrival - delay };
  });
}

export function topOf(workshop: Workshop, file: string): NetlistModule {
  const { modules } = workshop.readJson<{ modules: Record<string, NetlistModule> }>(file);
  return Object.values(modules).find(({ attributes }) => attributes.top)!;
}

/** nextpnr keeps one name for a net, such as `core.sum[3]`; Yosys knows the others. */
function aliasesIn({ netnames }: NetlistModule): (net: string) => string[] {
  return (net) => {
    const [, name, index = '0'] = /^(.*?)(?:\[(\d+)\])?$/.exec(net)!;
    const own = netnames[name];
    const bit = own?.bits[Number(index) - (own.offset ?? 0)];
    return Object.keys(netnames)
      .filter((other) => other.startsWith(`${CORE}.`) && netnames[other].bits.includes(bit))
      .map((other) => other.slice(CORE.length + 1));
  };
}
