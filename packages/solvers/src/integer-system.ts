/**
 * Refutes systems of linear constraints over the integers, after Pugh, "The Omega Test: a fast and
 * practical integer programming algorithm for dependence analysis". Equations are solved exactly.
 * Inequalities are projected to their real shadow, so a system without a solution may go unrefuted.
 */

/** A constant, then a coefficient for each variable. All rows of a system have one length. */
export type IntegerRow = bigint[];

/** Projection can square the number of rows, and gives up past this. */
const MOST_ROWS = 300;

/** False only if no integers make each equation 0 and each inequality at least 0. */
export function mayHaveSolution(equations: IntegerRow[], inequalities: IntegerRow[]): boolean {
  const rows = [...equations, ...inequalities].map((row) => [...row]);
  for (let left = equations.length; left > 0; left--) {
    if (!solveFirst(rows)) return false;
    rows.shift();
  }
  return survivesProjection(rows);
}

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return quotient * divisor !== dividend && dividend < 0n !== divisor < 0n
    ? quotient - 1n
    : quotient;
}

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

/** Euclid's algorithm on the columns, which is a change of variables, until one variable is left. */
function solveFirst(rows: IntegerRow[]): boolean {
  const [equation] = rows;
  for (;;) {
    const used = [...equation.keys()].filter((column) => column > 0 && equation[column] !== 0n);
    if (used.length === 0) return equation[0] === 0n;
    const pivot = used.reduce((best, column) =>
      magnitude(equation[column]) < magnitude(equation[best]) ? column : best,
    );
    for (const column of [0, ...used].filter((each) => each !== pivot)) {
      const times = equation[column] / equation[pivot];
      if (times !== 0n) for (const row of rows) row[column] -= times * row[pivot];
    }
    if (used.length > 1) continue;
    for (const row of rows) row[pivot] = 0n;
  }
}

function survivesProjection(system: IntegerRow[]): boolean {
  for (let rows = tightened(system); rows;) {
    const column = cheapestColumn(rows);
    if (column === undefined) return true;
    const lower = rows.filter((row) => row[column] > 0n);
    const upper = rows.filter((row) => row[column] < 0n);
    if (lower.length * upper.length > MOST_ROWS) return true;
    const shadows = lower.flatMap((low) =>
      upper.map((high) => low.map((value, at) => high[at] * low[column] - value * high[column])),
    );
    rows = tightened([...rows.filter((row) => row[column] === 0n), ...shadows]);
  }
  return false;
}

/** Rounds each row to whole solutions, and keeps the strongest of parallel ones. Nothing if one fails. */
function tightened(rows: IntegerRow[]): IntegerRow[] | undefined {
  const strongest = new Map<string, IntegerRow>();
  for (const row of rows) {
    const divisor = commonDivisor(row);
    if (divisor === 0n && row[0] < 0n) return undefined;
    if (divisor === 0n) continue;
    const reduced = divisor === 1n ? row : row.map((value) => floorDivide(value, divisor));
    const key = reduced.slice(1).join();
    const known = strongest.get(key);
    if (!known || reduced[0] < known[0]) strongest.set(key, reduced);
  }
  return [...strongest.values()];
}

function commonDivisor(row: IntegerRow): bigint {
  let divisor = 0n;
  for (let column = 1; column < row.length && divisor !== 1n; column++) {
    for (let rest = magnitude(row[column]); rest !== 0n;) [divisor, rest] = [rest, divisor % rest];
  }
  return divisor;
}

/** Prefers a variable whose projection is exact: one with coefficients of 1 on one side. */
function cheapestColumn(rows: IntegerRow[]): number | undefined {
  let [best, least]: [number | undefined, number] = [undefined, Infinity];
  for (let column = 1; column < (rows[0]?.length ?? 0); column++) {
    const lower = rows.filter((row) => row[column] > 0n);
    const upper = rows.filter((row) => row[column] < 0n);
    if (lower.length + upper.length === 0) continue;
    const isExact = [lower, upper].some((side) =>
      side.every((row) => magnitude(row[column]) === 1n),
    );
    const cost = lower.length * upper.length + (isExact ? 0 : MOST_ROWS);
    if (cost < least) [best, least] = [column, cost];
  }
  return best;
}
