/** Round positions from 0 up to `end`, no more than `most` steps of them. */
export function roundTicks(end: number, most: number, leastStep = 0): number[] {
  const rough = Math.max(end / most, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((each) => each >= rough);
  if (!step) return [0];
  return Array.from({ length: Math.floor(end / step + 1e-9) + 1 }, (_, index) => index * step);
}
