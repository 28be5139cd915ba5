/** The best partition under its limits, by an integer program. */
import { PARTITION_LIMITS, sumOf, type HardwareChoice } from '@cosyra/ir';
import { Milp, solveMilp, type Term } from '@cosyra/solvers';
import { isBetter, type Choices, type Figure } from './choices';
import { cutPartition, TERMS } from './cut';

export interface Solution {
  hardware: HardwareChoice;
  bound?: number;
}

export async function solveExactly(choices: Choices, seconds: number): Promise<Solution> {
  if (!choices.partition.pipeline) {
    const hardware = cutPartition(choices);
    const { excess, cost } = choices.score(hardware);
    if (excess === 0) return { hardware, bound: cost };
  }
  const program = new PartitionProgram(choices);
  const { values, status, bound } = await solveMilp(program.milp, { seconds, gap: 1e-7 });
  const candidates = [choices.smallest(), ...(values ? [program.read(values)] : [])];
  const hardware = candidates
    .map((choice) => choices.descend(choice))
    .reduce((one, other) => (isBetter(choices.score(other), choices.score(one)) ? other : one));
  const { cost } = choices.score(hardware);
  if (!Number.isFinite(bound)) return { hardware };
  const proved = Math.max(0, bound * program.unit);
  const isTight = status === 'optimal' && cost <= proved + 1e-6 * program.unit;
  return { hardware, bound: isTight ? cost : Math.min(cost, proved) };
}

class PartitionProgram {
  readonly milp = new Milp();
  /** What the objective is counted in, which keeps the coefficients moderate. */
  readonly unit: number;
  /** For each node: whether it is in software, and whether it takes each point. */
  private readonly sides: Map<string, { software: number; points: number[] }>;
  private readonly cuts: number[];
  private readonly anyHardware: number;

  constructor(private readonly choices: Choices) {
    const { milp } = this;
    const { nodes, edges, limits = {} } = choices.partition;
    this.anyHardware = milp.binary('interface');
    this.sides = new Map(
      nodes.map(({ name, points }) => {
        const [least, most] = [
          Number(choices.inSoftware.has(name)),
          Number(!choices.inHardware.has(name)),
        ];
        const software = milp.variable(name, { least, most, isInteger: true });
        const taken = points.map((_, at) => milp.binary(`${name}_${at}`));
        milp.exactly(
          [software, ...taken].map((variable) => [1, variable]),
          1,
        );
        milp.atLeast(
          [
            [1, software],
            [1, this.anyHardware],
          ],
          1,
        );
        return [name, { software, points: taken }];
      }),
    );
    this.cuts = edges.map(({ from, to, isBinding }) => {
      const [one, other] = [from, to].map((name) => this.sides.get(name)!.software);
      const cut = milp.variable(`${from}_${to}`, { most: 1 });
      milp.atLeast(
        [
          [1, cut],
          [-1, one],
          [1, other],
        ],
        0,
      );
      milp.atLeast(
        [
          [isBinding ? 0 : 1, cut],
          [1, one],
          [-1, other],
        ],
        0,
      );
      return cut;
    });
    for (const name of PARTITION_LIMITS) {
      const limit = limits[name];
      if (limit !== undefined) milp.atMost(scaled(this.termsOf(name), limit || 1), limit && 1);
    }
    if (choices.partition.pipeline?.tiles === 1) milp.atMost([[1, this.anyHardware]], 0);
    const objective = this.termsOf(choices.objective);
    this.unit = Math.max(1e-9, ...objective.map(([coefficient]) => coefficient)) / 1000;
    for (const [cost, variable] of scaled(objective, this.unit))
      milp.columns.costs[variable] += cost;
  }

  read(values: Float64Array): HardwareChoice {
    const taken = [...this.sides].map(
      ([name, { points }]) => [name, points.findIndex((at) => values[at] > 0.5)] as const,
    );
    return Object.fromEntries(taken.filter(([, point]) => point >= 0));
  }

  private termsOf(figure: Figure, names?: string[]): Term[] {
    const { nodes, edges, interfaceArea = 0, pipeline } = this.choices.partition;
    if (figure === 'period' && pipeline) return this.period();
    const { software, hardware, cut } = TERMS[figure];
    const ofNodes = nodes
      .filter(({ name }) => names?.includes(name) ?? true)
      .flatMap((node): Term[] => {
        const side = this.sides.get(node.name)!;
        return [
          [software(node), side.software],
          ...node.points.map((point, at): Term => [hardware(point), side.points[at]]),
        ];
      });
    if (names) return ofNodes;
    const ofEdges = edges.map((edge, at): Term => [cut(edge), this.cuts[at]]);
    return [...ofNodes, ...ofEdges, [figure === 'area' ? interfaceArea : 0, this.anyHardware]];
  }

  /** One variable for each number of accelerators; the work of each side must fit its tiles. */
  private period(): Term[] {
    const { milp } = this;
    const { nodes, pipeline } = this.choices.partition;
    const { tiles, rings = [] } = pipeline!;
    const [time, load] = [this.termsOf('time'), this.termsOf('load')];
    const unit =
      Math.max(
        1,
        sumOf(time, ([coefficient]) => coefficient),
      ) / 1000;
    const period = milp.variable('period');
    for (const ring of [...nodes.map(({ name }) => [name]), ...rings])
      milp.atMost([...scaled(this.termsOf('time', ring), unit), [-1, period]], 0);
    const work = [...scaled(time, unit), ...scaled(load, -unit)];
    const counts = Array.from({ length: Math.min(tiles, nodes.length + 1) }, (_, count): Term => {
      const isChosen = milp.binary(`accelerators_${count}`);
      milp.atMost([...work, [-count, period], [1000, isChosen]], 1000);
      milp.atMost([...scaled(load, unit), [count - tiles, period], [1000, isChosen]], 1000);
      return [1, isChosen];
    });
    milp.exactly(counts, 1);
    milp.atMost([counts[0], [1, this.anyHardware]], 1);
    return [[unit, period]];
  }
}

function scaled(terms: Term[], unit: number): Term[] {
  return terms.map(([coefficient, variable]) => [coefficient / unit, variable]);
}
