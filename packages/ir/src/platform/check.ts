import type { Application, Task } from '../application/model';
import type { Location, Problem } from '../diagnostics';
import { adviseName, namesOf, Problems } from '../records/names';
import { checkShape } from '../records/shape';
import { checkLevelCosts, checkTypes } from './check-library';
import { checkDevices } from './devices';
import { checkLayout } from './layout';
import type { Platform } from './model';
import { checkNetworks } from './networks';
import { PLATFORM_SHAPE } from './text';
import { executionTime, PlatformTiming } from './timing';

/** Finds what is wrong with a platform, whatever data it is given. */
export function checkPlatform(platform: Platform): Problem[] {
  const malformed = checkShape(platform, PLATFORM_SHAPE, 'platform');
  if (malformed.length > 0) return malformed;

  const { processorTypes, linkTypes, processors, links } = platform;
  const problems = new Problems();
  problems.addRepeats('processor type', processorTypes);
  problems.addRepeats('link type', linkTypes);
  problems.addRepeats('processor or link', [...processors, ...links]);

  const expectProcessorType = expectAmong('processor type', processorTypes, problems);
  const expectLinkType = expectAmong('link type', linkTypes, problems);
  const expectProcessor = expectAmong('processor', processors, problems);
  for (const { type, location } of processors) expectProcessorType(type, location);
  for (const { name, type, connects, location } of links) {
    expectLinkType(type, location);
    if (!connects) continue;
    for (const end of connects) expectProcessor(end, location);
    if (connects.length < 2 || new Set(connects).size < connects.length) {
      problems.add(() => `link '${name}' must connect two or more processors, each once`, location);
    }
  }
  checkTypes(platform, problems);
  if (problems.found.length === 0) checkDevices(platform, problems);
  if (problems.found.length === 0) checkLayout(platform, problems);
  return problems.found.length > 0 ? problems.found : checkNetworks(platform);
}

/** Finds why the platform cannot run the application. Both must be well formed. */
export function checkFit(application: Application, platform: Platform): Problem[] {
  const problems = new Problems();
  for (const quantity of ['time', 'volume', 'power', 'energy'] as const) {
    const [ours, theirs] = [application.units?.[quantity], platform.units?.[quantity]];
    if (!ours || !theirs || ours === theirs) continue;
    problems.add(
      () =>
        `the application gives ${quantity} in ${ours} and the platform in ${theirs}; ` +
        'use one unit in both',
      application.graphs[0]?.location,
    );
  }

  const tasks = application.graphs.flatMap((graph) => graph.tasks);
  const expectType = expectAmong('processor type', platform.processorTypes, problems);
  for (const { costs, prefers = [], assertions = [], location } of tasks) {
    for (const type of prefers.concat(assertions.flatMap((each) => Object.keys(each.costs ?? {}))))
      expectType(type, location);
    if (costs) for (const type of Object.keys(costs)) expectType(type, location);
  }
  checkLevelCosts(tasks, platform, problems);
  const expectLinkType = expectAmong('link type', platform.linkTypes, problems);
  for (const { energy, location } of application.graphs.flatMap(({ edges }) => edges)) {
    if (energy) for (const type of Object.keys(energy)) expectLinkType(type, location);
  }
  // A platform without processors is a library, from which they are yet to be chosen.
  if (platform.processors.length === 0) return problems.found;

  const expectProcessor = expectAmong('processor', platform.processors, problems);
  for (const { processor, location } of tasks) {
    if (processor !== undefined) expectProcessor(processor, location);
  }
  const expectLink = expectAmong('link', platform.links, problems);
  for (const { edges } of application.graphs) {
    for (const { link, location } of edges) if (link !== undefined) expectLink(link, location);
  }
  if (problems.found.length > 0) return problems.found;

  const timing = new PlatformTiming(platform);
  for (const task of tasks) {
    if (
      task.operations &&
      task.processor === undefined &&
      [...timing.typeOf.values()].some(({ operations }) => operations)
    )
      continue;
    if (timing.candidateTypes(task).some((type) => executionTime(task, type) < Infinity)) continue;
    problems.add(() => describeUnrunnable(task, timing), task.location);
  }
  return problems.found;
}

function describeUnrunnable(task: Task, timing: PlatformTiming): string {
  const where = task.processor === undefined ? 'any processor' : `'${task.processor}'`;
  const types = namesOf(timing.candidateTypes(task)).join(' or ');
  return `task '${task.name}' cannot run on ${where}; give it a 'time', or a cost for ${types}`;
}

function expectAmong(noun: string, elements: { name: string }[], problems: Problems) {
  const known = new Set(namesOf(elements));
  return (name: string, location?: Location): void => {
    if (known.has(name)) return;
    problems.add(
      () => `the platform has no ${noun} '${name}'; ${adviseName(name, [...known])}`,
      location,
    );
  };
}
