/** Simulated annealing, as in Eles, Peng and Doboli, "VHDL System-Level Specification and Partitioning". */
import type { HardwareChoice } from '@cosyra/ir';
import type { FastRandom } from '@cosyra/solvers';
import { isBetter, type Choices, type Score } from './choices';

export interface AnnealOptions {
  moves: number;
}

/** The last temperature over the first. */
const COOLED = 1e-4;
const SAMPLES = 50;

export function anneal(
  choices: Choices,
  { moves }: AnnealOptions,
  random: FastRandom,
): HardwareChoice {
  const visit = (choice: HardwareChoice) => ({ choice, score: choices.score(choice) });
  const neighbour = ({ choice }: { choice: HardwareChoice }) => {
    const node = choices.open[random.below(choices.open.length)];
    const present = Object.hasOwn(choice, node.name) ? choice[node.name] : undefined;
    const others = choices.optionsOf(node).filter((point) => point !== present);
    return visit(choices.moved(choice, node, others[random.below(others.length)]));
  };
  let current = visit(choices.smallest());
  if (choices.open.length === 0) return current.choice;
  let best = current;
  // The start may lie on a plateau, as where two tasks tie for the period, so the samples walk away from it.
  let sample = current;
  const swings = Array.from({ length: SAMPLES }, () => {
    const { cost } = sample.score;
    sample = neighbour(sample);
    return Math.abs(sample.score.cost - cost);
  });
  const first = Math.max(...swings.filter(Number.isFinite), 1e-9);
  for (let move = 0; move < moves; move++) {
    const next = neighbour(current);
    if (isBetter(next.score, best.score)) best = next;
    const cooling = COOLED ** (move / moves);
    // A broken limit weighs ever more, so that the walk may cross them early, and ends within them.
    const weigh = ({ cost, excess }: Score): number => cost + (excess * first) / Math.sqrt(cooling);
    const rise = weigh(next.score) - weigh(current.score);
    if (random.fraction() < Math.exp(-rise / (first * cooling))) current = next;
  }
  return choices.descend(best.choice);
}
