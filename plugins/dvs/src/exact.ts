/** The least energy for a fixed order, as an integer program: a binary for each level of each task. */
import { Milp, solveMilp, type MilpOptions, type Term } from '@cosyra/solvers';
import type { Timing } from './timing';

/** The program's units, as shares of the schedule's length and of its energy: HiGHS's tolerances are absolute. */
const UNIT = 1e-3;

/**
 * Starts from the timing's levels, and leaves it settled at the best ones. Gives how much more
 * energy could at most be saved, which is 0 if they are optimal.
 */
export async function scaleExactly(
  timing: Timing,
  limits: MilpOptions,
): Promise<{ shortfall: number; iterations: number }> {
  const program = new LevelProgram(timing);
  const { values, bound, iterations } = await solveMilp(program.milp, {
    ...limits,
    start: program.start,
  });
  const known = timing.levels.slice();
  if (values)
    timing.levels.set(
      program.chosen.map((terms) => terms.find(({ variable }) => values[variable] > 0.5)!.level),
    );
  if (!timing.settle() || timing.energy() > timing.energy(known)) {
    timing.levels.set(known);
    timing.settle();
  }
  const least = Math.max(bound * program.energyUnit, program.leastEnergy);
  const shortfall = timing.energy() - least;
  return { shortfall: shortfall > 1e-4 * program.energyUnit ? shortfall : 0, iterations };
}

class LevelProgram {
  readonly milp = new Milp();
  /** The value of each variable at the timing's levels. */
  readonly start: number[] = [];
  /** For each group, the levels that it may take. */
  readonly chosen: { level: number; variable: number }[][];
  readonly energyUnit: number;
  /** With every task at its best level. */
  readonly leastEnergy: number;
  private readonly switches = new Map<string, number>();

  constructor(private readonly timing: Timing) {
    const { milp } = this;
    const { nodes, arcs, groups, handovers } = timing.order;
    const timeUnit = UNIT * nodes.reduce((latest, { run }) => Math.max(latest, run.end), 0) || 1;
    this.leastEnergy = groups.reduce((total, { energies }) => total + Math.min(...energies), 0);
    this.energyUnit =
      UNIT * groups.reduce((total, { energies, level }) => total + Math.abs(energies[level]), 0) ||
      1;
    this.chosen = groups.map(({ energies }, group) =>
      energies.flatMap((energy, level) => {
        if (energy === Infinity) return [];
        this.start.push(Number(timing.levels[group] === level));
        return {
          level,
          variable: milp.binary(`level_${group}_${level}`, energy / this.energyUnit),
        };
      }),
    );
    for (const terms of this.chosen)
      milp.exactly(
        terms.map(({ variable }) => [1, variable]),
        1,
      );
    const starts = nodes.map(({ release }, node) => {
      this.start.push(timing.starts[node] / timeUnit);
      return milp.variable(`start_${node}`, { least: release / timeUnit });
    });
    const endOf = (node: number): Term[] => [
      [1, starts[node]],
      ...this.chosen[nodes[node].group].map(({ level, variable }): Term => [
        nodes[node].times[level] / timeUnit,
        variable,
      ]),
    ];
    nodes.forEach(({ due }, node) => due < Infinity && milp.atMost(endOf(node), due / timeUnit));
    for (const { from, to, lead, switchTime } of arcs) {
      const pause: Term[] =
        switchTime > 0
          ? [[switchTime / timeUnit, this.switchBetween(nodes[from].group, nodes[to].group)]]
          : [];
      milp.atMost([...endOf(from), ...pause, [-1, starts[to]]], lead / timeUnit);
    }
    for (const { from, to, energy } of handovers) {
      if (energy > 0) milp.columns.costs[this.switchBetween(from, to)] += energy / this.energyUnit;
    }
  }

  /** At least 1 if the two groups' levels differ. Summing over the levels makes the relaxation tight. */
  private switchBetween(first: number, second: number): number {
    const {
      milp,
      chosen,
      timing: { levels },
    } = this;
    const name = `switch_${first}_${second}`;
    if (this.switches.has(name)) return this.switches.get(name)!;
    const departures = chosen[first].map(({ level, variable }): Term => {
      const left = milp.variable(`${name}_${level}`);
      this.start.push(Number(levels[first] === level && levels[second] !== level));
      const stays = chosen[second]
        .filter((each) => each.level === level)
        .map((each): Term => [1, each.variable]);
      milp.atLeast([[1, left], ...stays, [-1, variable]], 0);
      return [1, left];
    });
    const total = milp.variable(name);
    this.start.push(Number(levels[first] !== levels[second]));
    milp.exactly([...departures, [-1, total]], 0);
    this.switches.set(name, total);
    return total;
  }
}
