/**
 * The exact min-max program. The paper's is quadratic; here each flow has a share for every pair of
 * tiles, whose sums are its two tasks' choices, and link loads are linear in those.
 */
import type { NumberedFlow } from '@cosyra/ir';
import { Milp, type Term } from '@cosyra/solvers';
import type { LoadedChip } from './chip';

export class HotspotProgram {
  readonly milp = new Milp();
  /** By task, then by tile. */
  private readonly choices: number[][];
  /** Each variable's value, given a chip on which all tasks are placed. */
  private readonly readings: ((chip: LoadedChip) => number)[] = [];
  private readonly linkTerms = new Map<number, Term[]>();

  constructor(
    private readonly chip: LoadedChip,
    separate: boolean,
  ) {
    const { milp } = this;
    const tiles = [...chip.demands.keys()];
    this.choices = Array.from(chip.tiles, (_, task) =>
      tiles.map((tile) =>
        this.read(milp.binary(`task${task}_on${tile}`), (placed) => placed.tiles[task] === tile),
      ),
    );
    for (const choices of this.choices)
      milp.exactly(
        choices.map((choice) => [1, choice]),
        1,
      );
    for (const [link, source] of chip.topology.sources.entries())
      if (source < chip.topology.targets[link]) this.linkTerms.set(link, []);
    for (const flow of chip.traffic.flows)
      if (flow.from !== flow.to) this.addFlow(flow, tiles, separate);
    this.addWidths();
    this.addNodes(tiles);
  }

  valuesOf(placed: LoadedChip): number[] {
    return this.readings.map((reading) => reading(placed));
  }

  tilesOf(values: Float64Array): number[] {
    return this.choices.map((choices) => choices.findIndex((choice) => values[choice] === 1));
  }

  private read(variable: number, reading: (placed: LoadedChip) => number | boolean): number {
    this.readings[variable] = (placed) => Number(reading(placed));
    return variable;
  }

  private addFlow({ from, to, bandwidth }: NumberedFlow, tiles: number[], separate: boolean): void {
    const { milp, chip } = this;
    const shares = tiles.map((source) =>
      tiles.map((target) => {
        const share = milp.variable(`flow${from}_${to}_${source}_${target}`, {
          most: separate && source === target ? 0 : 1,
        });
        const route = chip.topology.route(source, target);
        for (let at = 1; at < route.length; at++)
          this.linkTerms.get(chip.linkBetween(route[at - 1], route[at]))!.push([bandwidth, share]);
        return this.read(
          share,
          (placed) => placed.tiles[from] === source && placed.tiles[to] === target,
        );
      }),
    );
    for (const tile of tiles) {
      milp.exactly(
        [[-1, this.choices[from][tile]], ...tiles.map((other): Term => [1, shares[tile][other]])],
        0,
      );
      milp.exactly(
        [[-1, this.choices[to][tile]], ...tiles.map((other): Term => [1, shares[other][tile]])],
        0,
      );
    }
  }

  private addWidths(): void {
    const { milp } = this;
    const { widths, clock, areaPerBit, area = Infinity } = this.chip.wiring;
    const bits = [...this.linkTerms].flatMap(([link, terms]) => {
      const picks = [...new Set(widths)].map((width): Term => [
        width,
        this.read(
          milp.binary(`link${link}_bits${width}`),
          (placed) => placed.widthFor(placed.linkLoads[link]) === width,
        ),
      ]);
      milp.exactly(
        picks.map(([, pick]) => [1, pick]),
        1,
      );
      milp.atMost([...terms, ...picks.map(([width, pick]): Term => [-clock * width, pick])], 0);
      return picks;
    });
    if (area / areaPerBit < Infinity) milp.atMost(bits, area / areaPerBit);
  }

  private addNodes(tiles: number[]): void {
    const { milp, chip, choices } = this;
    const { demandWeight, trafficWeight } = chip.wiring;
    const { room, capacities } = chip.topology;
    const peak = this.read(milp.variable('peak', { cost: 1 }), (placed) => placed.peak);
    for (const tile of tiles) {
      const demands = choices.map((own, task): Term => [chip.demandOf(task), own[tile]]);
      const traffic = [...chip.topology.neighboursOf(tile)].flatMap((other) =>
        this.linkTerms.get(chip.linkBetween(tile, other))!,
      );
      if (room[tile] < choices.length)
        milp.atMost(
          choices.map((own) => [1, own[tile]]),
          room[tile],
        );
      if (capacities[tile] < Infinity) milp.atMost(demands, capacities[tile]);
      milp.atMost(
        [...scaled(demands, demandWeight), ...scaled(traffic, trafficWeight), [-1, peak]],
        0,
      );
    }
  }
}

function scaled(terms: Term[], factor: number): Term[] {
  return terms.map(([coefficient, variable]) => [factor * coefficient, variable]);
}
