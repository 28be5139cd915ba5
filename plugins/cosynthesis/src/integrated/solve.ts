/**
 * Solves the integrated program. Its best binding without the order constraints can nearly always be
 * scheduled, and is then optimal, so the whole program is needed only when that fails.
 */
import type { Limits } from '@cosyra/ir';
import { solveMilp, type MilpResult } from '@cosyra/solvers';
import { BindingProgram, Program } from './binding';
import type { Instance } from './instance';
import type { Solution } from './solution';
import { TimingProgram } from './timing';

export interface Outcome {
  solution?: Solution;
  /** No solution has a lower objective; infinite if there is none. */
  bound: number;
}

interface Formulation {
  program: Program;
  binding: BindingProgram;
  timing: TimingProgram;
}

/** Objectives this close, as a share, are equal. */
export const TIE = 1e-6;

export class IntegratedSolver {
  /** Of each call of HiGHS. */
  readonly iterations: number[] = [];

  /** `replay` holds the iterations of an earlier run, in place of the time limit. */
  constructor(
    private readonly instance: Instance,
    private readonly limits: Limits | undefined,
    private readonly gap: number,
    private readonly secondsLeft: () => number,
    private readonly replay?: number[],
  ) {}

  formulate(stages = this.instance.stages, orders = true): Formulation {
    const program = new Program();
    const binding = new BindingProgram(this.instance, program, this.limits);
    return {
      program,
      binding,
      timing: new TimingProgram(this.instance, program, binding, stages, orders),
    };
  }

  /** The least objective and, at that, the fewest stages. */
  async solve(start?: Solution): Promise<Outcome> {
    const { program } = this.formulate();
    const known = start && program.admits(program.valuesIn(start)) ? start : undefined;
    const outcome = await this.minimise(this.instance.stages, known);
    while (outcome.solution && this.stagesOf(outcome.solution) > 1) {
      const ceiling = program.costOf(program.valuesIn(outcome.solution)) * (1 + TIE / 10);
      const { solution } = await this.minimise(
        this.stagesOf(outcome.solution) - 1,
        undefined,
        ceiling,
      );
      if (!solution) break;
      outcome.solution = solution;
    }
    return outcome;
  }

  private stagesOf({ starts, modes }: Solution): number {
    return Math.ceil(
      Math.max(...starts.map((start, task) => start + modes[task].time)) / this.instance.period -
        1e-9,
    );
  }

  private async minimise(stages: number, known?: Solution, ceiling = Infinity): Promise<Outcome> {
    const relaxed = this.formulate(stages, false);
    const first = await this.run(relaxed.program, 0.7, known, 0, ceiling);
    if (!first.values) return { solution: known, bound: first.bound };

    const binding = relaxed.binding.read(first.values);
    const fixed = this.formulate(stages);
    fixed.binding.fix(binding);
    const second = await this.run(fixed.program, 0.5);
    const solution = second.values && fixed.timing.read(binding, second.values);
    if (solution) return { solution, bound: first.bound };

    const whole = this.formulate(stages);
    const third = await this.run(whole.program, 1, known, first.bound, ceiling);
    const found = third.values && whole.timing.read(whole.binding.read(third.values), third.values);
    return { solution: found ?? known, bound: Math.max(first.bound, third.bound) };
  }

  /** `share` is of the time that is left, so that a binding that is found late can still be scheduled. */
  private async run(
    program: Program,
    share: number,
    known?: Solution,
    floor = 0,
    ceiling = Infinity,
  ): Promise<MilpResult> {
    // HiGHS's tolerances are absolute, and energies in joules are tiny.
    const scale =
      100 /
      (program.columns.costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0) || 100);
    program.columns.costs = program.columns.costs.map((cost) => cost * scale);
    const objective = program.columns.costs.map((cost, variable) => [cost, variable] as const);
    if (floor > 0 || ceiling < Infinity)
      program.between(
        objective,
        floor > 0 ? scale * floor * (1 - TIE / 10) : -Infinity,
        scale * ceiling,
      );
    const seconds = share * this.secondsLeft();
    const iterations = this.replay && (this.replay[this.iterations.length] ?? 0);
    const result = await solveMilp(program, {
      seconds,
      iterations,
      gap: Math.max(this.gap, TIE / 10),
      start: known && program.valuesIn(known),
    });
    this.iterations.push(result.iterations);
    return { ...result, bound: result.bound / scale };
  }
}
