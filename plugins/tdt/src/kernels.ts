/** Kernels of a sum of products, after Brayton and McMullen. A literal and its complement are unrelated symbols. */

export type Cube = readonly string[];

export interface Kernel {
  coKernel: string[];
  /** The numbers of the cubes that it divides. */
  cubes: number[];
}

/** The quotients that have two terms or more and no common literal; at most `most`, the outer ones first. */
export function findKernels(sum: readonly Cube[], most = Infinity): Kernel[] {
  const commonTo = (cubes: number[]): string[] =>
    sum[cubes[0]].filter((literal) => cubes.every((cube) => sum[cube].includes(literal)));
  const found = new Map<string, Kernel>();
  const add = (cubes: number[]): void => {
    const key = cubes.join();
    if (cubes.length > 1 && found.size < most && !found.has(key))
      found.set(key, { coKernel: commonTo(cubes), cubes });
  };
  add([...sum.keys()]);
  // The map grows while it is walked.
  for (const { cubes } of found.values()) {
    const byLiteral = new Map<string, number[]>();
    for (const cube of cubes) {
      for (const literal of new Set(sum[cube])) {
        if (!byLiteral.has(literal)) byLiteral.set(literal, []);
        byLiteral.get(literal)!.push(cube);
      }
    }
    for (const part of byLiteral.values()) add(part);
  }
  return [...found.values()];
}

export function termsOfKernel({ coKernel, cubes }: Kernel, sum: readonly Cube[]): string[] {
  return cubes
    .map((cube) =>
      sum[cube]
        .filter((literal) => !coKernel.includes(literal))
        .sort()
        .join(' '),
    )
    .sort();
}
