/** A mixed-integer linear program that minimises its variables' costs. `solveMilp` solves it. */

/** A coefficient, and a variable's number. */
export type Term = readonly [coefficient: number, variable: number];

export interface VariableOptions {
  /** 0 if absent. */
  least?: number;
  /** Infinite if absent. */
  most?: number;
  cost?: number;
  isInteger?: boolean;
}

export class Milp {
  /** For each variable. */
  readonly columns = {
    names: [] as string[],
    least: [] as number[],
    most: [] as number[],
    costs: [] as number[],
    isInteger: [] as boolean[],
  };
  /** Constraint c has the terms from `offsets[c]` up to `offsets[c + 1]`. */
  readonly rows = {
    least: [] as number[],
    most: [] as number[],
    offsets: [0],
    variables: [] as number[],
    coefficients: [] as number[],
  };

  /** Gives the variable's number, counted from 0. Its name serves only `toLp`. */
  variable(name: string, options: VariableOptions = {}): number {
    const { least = 0, most = Infinity, cost = 0, isInteger = false } = options;
    const { columns } = this;
    columns.least.push(least);
    columns.most.push(most);
    columns.costs.push(cost);
    columns.isInteger.push(isInteger);
    return columns.names.push(name) - 1;
  }

  binary(name: string, cost = 0): number {
    return this.variable(name, { most: 1, cost, isInteger: true });
  }

  atLeast(terms: Iterable<Term>, least: number): void {
    this.between(terms, least, Infinity);
  }

  atMost(terms: Iterable<Term>, most: number): void {
    this.between(terms, -Infinity, most);
  }

  exactly(terms: Iterable<Term>, value: number): void {
    this.between(terms, value, value);
  }

  /** A variable may stand in several terms. */
  between(terms: Iterable<Term>, least: number, most: number): void {
    const sums = new Map<number, number>();
    for (const [coefficient, variable] of terms) {
      if (!Number.isFinite(coefficient) || this.columns.names[variable] === undefined) {
        throw new RangeError(`${coefficient} times variable ${variable} is not a term`);
      }
      sums.set(variable, (sums.get(variable) ?? 0) + coefficient);
    }
    const { rows } = this;
    for (const [variable, coefficient] of sums) {
      if (coefficient === 0) continue;
      rows.variables.push(variable);
      rows.coefficients.push(coefficient);
    }
    rows.offsets.push(rows.variables.length);
    rows.least.push(least);
    rows.most.push(most);
  }

  costOf(values: ArrayLike<number>): number {
    return this.columns.costs.reduce((sum, cost, variable) => sum + cost * values[variable], 0);
  }

  /** Whether the values keep every bound and constraint, to within the solver's tolerance. */
  admits(values: ArrayLike<number>, tolerance = 1e-6): boolean {
    const { columns, rows } = this;
    const fits = (value: number, least: number, most: number) =>
      value >= least - tolerance && value <= most + tolerance;
    const isInDomain = (variable: number, value = values[variable]) =>
      fits(value, columns.least[variable], columns.most[variable]) &&
      (!columns.isInteger[variable] || fits(value - Math.round(value), 0, 0));
    const sum = (row: number) =>
      this.termsOf(row).reduce((total, [factor, variable]) => total + factor * values[variable], 0);
    return (
      columns.names.every((_, variable) => isInDomain(variable)) &&
      rows.least.every((least, row) => fits(sum(row), least, rows.most[row]))
    );
  }

  termsOf(row: number): Term[] {
    const { offsets, variables, coefficients } = this.rows;
    return variables
      .slice(offsets[row], offsets[row + 1])
      .map((variable, at) => [coefficients[offsets[row] + at], variable]);
  }

  /** In CPLEX's LP format, which most solvers read. A name gets its variable's number in front. */
  toLp(): string {
    const { columns, rows } = this;
    const names = columns.names.map(
      (name, at) => `v${at}_${name.replace(/\W+/g, '_').slice(0, 64)}`,
    );
    const sum = (terms: Term[]) =>
      (terms.length > 0 ? terms : [[0, 0]])
        .map(([factor, variable], at) => {
          const gap = at > 0 && at % 6 === 0 ? '\n  ' : '';
          return `${gap}${factor < 0 ? '-' : '+'} ${Math.abs(factor)} ${names[variable]}`;
        })
        .join(' ');
    const constraints = rows.least.flatMap((least, row) => {
      const [terms, most] = [sum(this.termsOf(row)), rows.most[row]];
      if (least === most) return [` ${terms} = ${most}`];
      return [
        ...(least > -Infinity ? [` ${terms} >= ${least}`] : []),
        ...(most < Infinity ? [` ${terms} <= ${most}`] : []),
      ];
    });
    const limit = (value: number) =>
      `${value}`.replace(/^Infinity/, '+inf').replace('Infinity', 'inf');
    return [
      'Minimize',
      ` ${sum(columns.costs.flatMap((cost, variable): Term[] => (cost ? [[cost, variable]] : [])))}`,
      'Subject To',
      ...constraints.map((text, at) => ` c${at}:${text}`),
      'Bounds',
      ...names.map(
        (name, at) => ` ${limit(columns.least[at])} <= ${name} <= ${limit(columns.most[at])}`,
      ),
      'Generals',
      ...names.filter((_, at) => columns.isInteger[at]).map((name) => ` ${name}`),
      'End\n',
    ].join('\n');
  }
}
