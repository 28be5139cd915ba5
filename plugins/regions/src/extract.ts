/** Profiles, chooses and extracts, and keeps only what leaves the design's behaviour as it was. */
import { CheckError, type Context, type Design } from '@cosyra/core';
import { elaborateProcesses, keptStimuli, sumOf, type Problem, type Side } from '@cosyra/ir';
import { checkerOf, rememberRun } from './check';
import { chooseRegions, messagesOf, type Choice, type ChoiceOptions } from './choose';
import { Loads } from './loads';
import { keepPlan, planOf } from './plan';
import { movingSites, survey, type Region, type Survey } from './regions';
import { rewrite } from './rewrite';

export type ExtractOptions = Omit<ChoiceOptions, 'placed'> &
  Record<Side, string[]> & { overlap: boolean; explain: boolean };

/** More than a message, or the start of a call, can take. */
const MESSAGE_CYCLES = 8;

export function extractRegions(design: Design, context: Context<ExtractOptions>): void {
  const { hardware, software, overlap, veto } = context.options;
  const original = planOf(design)?.original ?? design.processes!;
  const [found, stimuli] = [survey(original), keptStimuli(design)];
  const loads = new Loads(found, stimuli);
  const declared = Object.keys(original.sides ?? {}).filter((name) => !veto.includes(name));
  const placed = [...hardware, ...software, ...declared];
  const choice = chooseRegions(found, loads, { ...context.options, placed });
  const messages = sumOf(choice.chosen, (region) => {
    const sites = movingSites(region, choice.chosen);
    return messagesOf(sites, loads) + 2 * loads.entriesOf(sites);
  });
  // Processes that ran side by side may now wait for one another.
  const mostCycles = (found.hosts.length + 1) * stimuli.length + MESSAGE_CYCLES * (messages + 10);
  if (choice.chosen.length > 0) {
    if (loads.recording) rememberRun(design, original, loads.recording);
    const check = checkerOf(design, original);
    dropHarmful(choice, context, (regions) =>
      check(elaborateProcesses(rewrite(found, regions, overlap).processes), mostCycles),
    );
  }
  const { chosen, blocked, reasons } = choice;
  for (const region of context.options.explain ? blocked : [])
    context.warn(
      `${region.name} is hot, but stays in its process because ${reasons.get(region)}`,
      region.sites[0].action.location,
    );
  const { processes, channels } = rewrite(found, chosen, overlap);
  const children = chosen.map((region) => ({
    name: region.name,
    sites: movingSites(region, chosen).map((site) => region.sites.indexOf(site)),
    region: {
      ...{ kind: region.origin.kind, name: region.origin.name },
      parents: [...new Set(movingSites(region, chosen).map(({ host }) => host.name))],
    },
  }));
  design.processes = processes;
  keepPlan(design, { original, children, channels, overlaps: overlap, mostCycles });
  context.writeFile('profile.csv', printProfile(found, loads, choice));
  context.count('extracted', chosen.length);
  context.count('channels', channels.length);
}

/** A design can depend on time in ways that only a run shows, as by `msgwaiting`. */
function dropHarmful(
  choice: Choice,
  context: Context<unknown>,
  differenceWith: (regions: Region[]) => Problem | undefined,
): void {
  if (!differenceWith(choice.chosen)) return;
  const kept: Region[] = [];
  for (const region of choice.chosen) {
    const difference = differenceWith([...kept, region]);
    const { location } = region.sites[0].action;
    if (!difference) kept.push(region);
    else {
      const reason = `the design depends on its timing: ${difference.message}`;
      if (choice.demanded.includes(region))
        throw new CheckError(
          `${region.name} cannot be a task of its own, because ${reason}`,
          location,
        );
      choice.reasons.set(region, 'the design depends on its timing');
      context.warn(`${region.name} stays in its process, because ${reason}`, location);
    }
  }
  choice.chosen = kept;
}

function printProfile({ hosts, regions, shared }: Survey, loads: Loads, choice: Choice): string {
  const share = (part: number, whole: number): string => (whole && part / whole).toFixed(4);
  const rowOf = (region: Region): unknown[] => {
    const { name, origin, sites } = region;
    const load = loads.ofSites(sites);
    const reason = choice.reasons.get(region) ?? 'each caller has its own copy';
    return [
      ...[name, origin.kind, sites[0].action.location?.line, loads.entriesOf(sites), load],
      share(
        load,
        sumOf(region.hosts, (host) => loads.ofProcess(host)),
      ),
      choice.chosen.includes(region) ? 'extracted' : `"stays: ${reason}"`,
    ];
  };
  const rows = hosts
    .filter(({ behaviour }) => !behaviour.isImplicit)
    .flatMap((host) => {
      const load = loads.ofProcess(host);
      return [
        [
          host.name,
          'process',
          host.behaviour.location?.line,
          '',
          load,
          share(load, loads.total),
          '',
        ],
        ...regions.filter((region) => region.hosts[0] === host).map(rowOf),
      ];
    });
  const header = ['name', 'kind', 'line', 'entries', 'load', 'relativeLoad', 'verdict'];
  return [header, ...rows, ...shared.map(rowOf)].map((row) => `${row.join()}\n`).join('');
}
