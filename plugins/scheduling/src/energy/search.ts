/**
 * Cosyra's own search for low energy. Energy follows from the mapping in a few additions, while
 * deadlines need a whole schedule. So it anneals the mapping on energy alone, and schedules only
 * after a batch of moves, which grows while the deadlines hold and shrinks when they break.
 */
import type { FastRandom } from '@cosyra/solvers';
import { construct } from './construct';
import { better, compareMisses, type Candidate, type EnergyModel } from './model';
import { repair } from './repair';

/** Shares of the mean energy of a task. */
const [FIRST_TEMPERATURE, LAST_TEMPERATURE] = [0.15, 0.002];
/** The share of the effort that mending missed deadlines may take before the annealing starts. */
const REPAIR_SHARE = 0.5;
const SMALL_GRAPH = 20;
const DRAWS_PER_MOVE = 50;
/** How often a move takes a neighbour of the task along, or trades processors with any other task. */
const [FOLLOW_CHANCE, TRADE_CHANCE] = [0.25, 0.25];

/** `spend` counts one schedule, and gives the share of the allowed effort that is used. */
export function searchEnergy(
  model: EnergyModel,
  random: FastRandom,
  spend: () => number,
): Candidate {
  const start = repair(
    model,
    construct(model, spend),
    ['migrate', 'swap'],
    () => spend() < REPAIR_SHARE,
  );
  // A large graph gets few moves for each task, too few to recover from much heat.
  const scale =
    (start.energy / model.hosts.length) * Math.min(1, Math.sqrt(SMALL_GRAPH / model.hosts.length));
  let [best, current, batch] = [start, start, 1];
  for (let used; (used = spend()) < 1;) {
    const temperature = scale * FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** used;
    const mapping = current.builder.processorOf.slice();
    // While deadlines are missed, energy must not bar the move that would keep them.
    const limit = current.misses > 0 && random.fraction() < 0.5 ? Infinity : temperature;
    for (let moves = 0, draws = 0; moves < batch && draws < batch * DRAWS_PER_MOVE; draws++) {
      if (tryMove(model, mapping, limit, random)) moves++;
    }
    const trial = model.decode(current.order, mapping);
    const isKept = compareMisses(trial, current) <= 0;
    if (isKept) current = trial;
    batch = Math.max(1, Math.min(model.hosts.length, batch * (isKept ? 1.5 : 0.75)));
    best = better(best, trial);
  }
  return best;
}

/** Changes the mapping if Metropolis's rule accepts the change in energy. */
function tryMove(
  model: EnergyModel,
  mapping: Int32Array,
  temperature: number,
  random: FastRandom,
): boolean {
  const pick = (items: ArrayLike<number>): number => items[random.below(items.length)];
  const { precedence } = model.problem;
  const undo: [number, number][] = [];
  let rise = 0;
  const move = (task: number, host: number): void => {
    if (host === mapping[task] || model.problem.time(task, host) === Infinity) return;
    rise +=
      model.withMessages(task, host, mapping) - model.withMessages(task, mapping[task], mapping);
    undo.push([task, mapping[task]]);
    mapping[task] = host;
  };
  const task = random.below(mapping.length);
  const [home, host] = [mapping[task], pick(model.hosts[task])];
  move(task, host);
  const kind = random.fraction();
  if (kind < TRADE_CHANCE) {
    const other = mapping.indexOf(host, random.below(mapping.length));
    if (other >= 0 && other !== task) move(other, home);
  } else if (kind < TRADE_CHANCE + FOLLOW_CHANCE && precedence.edgesFrom(task).length > 0) {
    move(precedence.targets[pick(precedence.edgesFrom(task))], host);
  }
  if (undo.length > 0 && (rise <= 0 || random.fraction() < Math.exp(-rise / temperature)))
    return true;
  for (const [moved, before] of undo.reverse()) mapping[moved] = before;
  return false;
}
