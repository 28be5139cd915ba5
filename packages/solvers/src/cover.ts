/** Minato and Morreale's irredundant sum of products. */
import { BddOverflow, FALSE, TRUE, type Bdd, type BddManager, type Cube } from './bdd';

const MOST_CUBES = 100_000;

interface Cover {
  cubes: Cube[];
  sum: Bdd;
}

/** Products whose sum is 1 wherever `lower` is, and only where `upper` is. */
export function coverBetween(manager: BddManager, lower: Bdd, upper: Bdd): Cube[] {
  const known = new Map<string, Cover>();
  const cover = (least: Bdd, most: Bdd): Cover => {
    if (least === FALSE) return { cubes: [], sum: FALSE };
    if (most === TRUE) return { cubes: [new Map()], sum: TRUE };
    const key = `${least} ${most}`;
    if (!known.has(key)) known.set(key, split(least, most));
    return known.get(key)!;
  };
  const split = (least: Bdd, most: Bdd): Cover => {
    const top = Math.min(manager.top(least), manager.top(most));
    const [needed, allowed] = [least, most].map((node) =>
      [false, true].map((value) => manager.branch(node, top, value)),
    );
    const sides = [0, 1].map((side) =>
      cover(manager.without(needed[side], allowed[1 - side]), allowed[side]),
    );
    const rest = cover(
      manager.any(sides.map(({ sum }, side) => manager.without(needed[side], sum))),
      manager.all(allowed),
    );
    const cubes = [
      ...sides.flatMap((own, side) =>
        own.cubes.map((cube): Cube => new Map([[top, side === 1], ...cube])),
      ),
      ...rest.cubes,
    ];
    if (cubes.length > MOST_CUBES) throw new BddOverflow();
    return {
      cubes,
      sum: manager.or(manager.ite(manager.variable(top), sides[1].sum, sides[0].sum), rest.sum),
    };
  };
  return cover(lower, upper).cubes;
}
