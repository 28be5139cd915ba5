/** Orders the equations, and keeps each loop a loop if its iterations can run one after another. */
import { Digraph, stronglyConnected } from '@cosyra/solvers';
import type { Item, Loop, System } from './equations';
import type { Word, Words } from './words';

export interface Plan {
  /** Equations and loops as they stand, and single words where those had to be unrolled. */
  steps: (Item | Word)[];
  /** The body of each loop in its order, and whether the iterator counts down. */
  loops: Map<Loop, { body: Item[]; isDescending: boolean }>;
  /** All words that equations define, as they are computed. */
  sequence: Word[];
}

export function unrolledPlan(words: Words): Plan {
  const sequence = words.order.filter(({ equation }) => equation);
  return { steps: sequence, loops: new Map(), sequence };
}

export function loopedPlan(system: System, words: Words): Plan {
  const { sequence: all } = unrolledPlan(words);
  const { follows, directions } = dependencesOf(all);
  const plan: Plan = { steps: [], loops: new Map(), sequence: [] };
  const places = new Map<Item, number>();
  const keeps = (group: Item[]): boolean => {
    const [item] = group;
    if (group.length > 1) return false;
    places.set(item, places.size);
    if (item.kind === 'equation') return true;
    const groups = groupsOf(
      item.body.filter((each) => follows.has(each)),
      follows,
    );
    const signs = directions.get(item) ?? new Set();
    plan.loops.set(item, { body: groups.flat(), isDescending: signs.has(-1) });
    return signs.size < 2 && groups.every(keeps);
  };
  const compare = (left: Word, right: Word): number => {
    const { loop, sign, items } = relate(left, right);
    if (loop) return plan.loops.get(loop)!.isDescending ? -sign : sign;
    return places.get(items[0])! - places.get(items[1])!;
  };
  const groups = groupsOf(
    system.body.filter((each) => follows.has(each)),
    follows,
  );
  const members = new Map(
    groups.flatMap((group) => {
      const shared: Word[] = [];
      return group.map((item) => [item, shared] as const);
    }),
  );
  for (const word of all) members.get(word.equation!.loops[0] ?? word.equation)!.push(word);
  const parts = groups.map((group) => {
    const own = members.get(group[0])!;
    return keeps(group)
      ? { steps: group, sequence: own.sort(compare) }
      : { steps: own, sequence: own };
  });
  return {
    ...plan,
    steps: parts.flatMap<Item | Word>(({ steps }) => steps),
    sequence: parts.flatMap(({ sequence }) => sequence),
  };
}

/** The outermost loop in which two words lie in different iterations, or else the items at which their ways part. */
function relate(left: Word, right: Word): { loop?: Loop; sign: number; items: Item[] } {
  const [first, second] = [left.equation!, right.equation!];
  let depth = 0;
  for (; first.loops[depth] && first.loops[depth] === second.loops[depth]; depth++) {
    const sign = Math.sign(left.iterators[depth] - right.iterators[depth]);
    if (sign !== 0) return { loop: first.loops[depth], sign, items: [] };
  }
  return { sign: 0, items: [first.loops[depth] ?? first, second.loops[depth] ?? second] };
}

/** `follows` has an entry for every item that defines a word. */
function dependencesOf(words: Word[]): {
  follows: Map<Item, Set<Item>>;
  directions: Map<Loop, Set<number>>;
} {
  const follows = new Map<Item, Set<Item>>();
  const directions = new Map<Loop, Set<number>>();
  for (const equation of new Set(words.map((word) => word.equation!)))
    for (const item of [...equation.loops, equation]) follows.set(item, new Set());
  for (const word of words)
    for (const needed of word.needs) {
      if (!needed.equation) continue;
      const { loop, sign, items } = relate(word, needed);
      if (loop) directions.set(loop, (directions.get(loop) ?? new Set<number>()).add(sign));
      else follows.get(items[0])!.add(items[1]);
    }
  return { follows, directions };
}

/** The items that need one another, each group after those that it needs. */
function groupsOf(items: Item[], follows: Map<Item, Set<Item>>): Item[][] {
  const numbers = new Map(items.map((item, at) => [item, at]));
  const edges = items.flatMap((item, to) =>
    [...follows.get(item)!].map((needed) => ({ from: numbers.get(needed)!, to })),
  );
  return stronglyConnected(
    new Digraph(
      items.length,
      Int32Array.from(edges, ({ from }) => from),
      Int32Array.from(edges, ({ to }) => to),
    ),
  ).map((group) => group.map((at) => items[at]));
}
