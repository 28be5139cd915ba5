import { APPLICATION_SHAPE } from '../application/text';
import type { ViewDefinition } from '../design';
import { checkShape } from '../records/shape';
import { checkFit, checkPlatform } from './check';
import type { Platform } from './model';
import { parsePlatform, printPlatform } from './text';
import { PlatformTiming } from './timing';

export const PLATFORM_VIEW: ViewDefinition<Platform> = {
  dependsOn: ['application'],
  print: printPlatform,
  parse: parsePlatform,

  check(platform, { application }) {
    const problems = checkPlatform(platform);
    if (problems.length > 0 || !application) return problems;
    // A malformed application is for its own checker to report.
    const isMalformed = checkShape(application, APPLICATION_SHAPE, 'application').length > 0;
    return isMalformed ? [] : checkFit(application, platform);
  },

  measure: ({ processors }) => ({ processors: processors.length }),

  features(platform) {
    const { typeOf, links } = new PlatformTiming(platform);
    const count = platform.processors.length;
    const features: string[] = [];
    const types = [...new Set(typeOf.values())];
    if (types.length > 1 || types.some(({ speed = 1 }) => speed !== 1)) {
      features.push('unlike-processors');
    }
    if (types.some(({ kind }) => kind === 'hardware')) features.push('hardware-processors');
    if ([...links.values()].some(({ type }) => type.kind === 'bus')) features.push('contention');
    if ([...links.values()].some(({ type }) => type.instant)) features.push('instant-links');
    if (platform.links.some(({ network }) => network)) features.push('network-on-chip');
    const [first, ...others] = platform.links;
    const uniform = first && others.length === 0 && (first.connects?.length ?? count) === count;
    if (count > 1 && !uniform) features.push('topology');
    return features.concat(featuresOfParts(platform));
  },
};

/** In a library, any type may come into use. */
function featuresOfParts({ processorTypes, linkTypes, processors, links }: Platform): string[] {
  const inUse = <Type extends { name: string }>(types: Type[], built: { type: string }[]) =>
    types.filter(({ name }) => processors.length === 0 || built.some(({ type }) => type === name));
  const [types, carriers] = [inUse(processorTypes, processors), inUse(linkTypes, links)];
  const present = {
    capacities: types.some(({ capacity }) => capacity),
    reconfiguration: types.some(({ configuration }) => configuration),
    'functional-units': types.some(({ operations }) => operations),
    'packet-links': carriers.some(({ accessTimes, packetSize }) => accessTimes ?? packetSize),
    'bus-synchronisation': carriers.some(({ syncTime }) => syncTime),
  };
  return Object.entries(present).flatMap(([feature, holds]) => (holds ? [feature] : []));
}
