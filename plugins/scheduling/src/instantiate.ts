/** Builds resources from a library by a fixed rule, for inputs that describe only types. */
import {
  idealNetwork,
  identicalProcessors,
  type Platform,
  type ProcessorType,
  type Task,
} from '@cosyra/ir';

export const DEFAULT_PROCESSORS = 4;

/**
 * One processor of each type, or the default number if there is only one type, on one link of the
 * first type. A smaller count takes first the types that are needed for every task to run.
 */
export function instantiate(library: Platform, tasks: Task[], count?: number): Platform {
  const { processorTypes: types } =
    library.processorTypes.length > 0 ? library : identicalProcessors(1);
  const length = count ?? (types.length > 1 ? types.length : DEFAULT_PROCESSORS);
  const order = length < types.length ? [...new Set([...cover(types, tasks), ...types])] : types;
  const processors = Array.from({ length }, (_, at) => ({
    name: `P${at}`,
    type: order[at % order.length].name,
  }));
  const [link] = library.linkTypes;
  const network = link ? { links: [{ name: 'network', type: link.name }] } : idealNetwork();
  return { ...library, processorTypes: types, processors, ...network };
}

function cover(types: ProcessorType[], tasks: Task[]): ProcessorType[] {
  const chosen: ProcessorType[] = [];
  for (let left = tasks.filter(({ time }) => time === undefined); left.length > 0;) {
    const misses = types.map(({ name }) =>
      left.filter(({ costs = {} }) => !Object.hasOwn(costs, name)),
    );
    const fewest = misses.reduce((best, each) => (each.length < best.length ? each : best));
    if (fewest.length === left.length) break;
    chosen.push(types[misses.indexOf(fewest)]);
    left = fewest;
  }
  return chosen;
}
