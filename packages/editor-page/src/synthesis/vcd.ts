/** Reads the value change dumps that Cosyra's simulators write. */

/** In the dump's unit, which is 1 ns. */
export const PERIOD = 10;

export interface Trace {
  /** The scopes around it, without the top. */
  scope: string;
  name: string;
  width: number;
  /** Of each change, with its value as bits. */
  times: number[];
  values: string[];
}

export interface Dump {
  traces: Trace[];
  end: number;
}

export function parseVcd(text: string): Dump {
  const traces = new Map<string, Trace>();
  const scopes: string[] = [];
  let time = 0;
  for (const [line] of text.matchAll(/.+/g)) {
    if (line[0] === '#') time = Number(line.slice(1));
    else if (line[0] === '$') {
      const words = line.split(' ');
      if (words[0] === '$scope') scopes.push(words[2]);
      if (words[0] === '$upscope') scopes.pop();
      if (words[0] !== '$var') continue;
      const [, , width, code, name] = words;
      traces.set(code, {
        scope: scopes.slice(1).join('.'),
        name,
        width: Number(width),
        times: [],
        values: [],
      });
    } else {
      const [value, code] = line[0] === 'b' ? line.slice(1).split(' ') : [line[0], line.slice(1)];
      traces.get(code)?.times.push(time);
      traces.get(code)?.values.push(value);
    }
  }
  return { traces: [...traces.values()], end: time };
}

/** The last change at or before a time, or -1. */
export function changeAt({ times }: Trace, time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function formatValue(bits: string | undefined, radix: number): string {
  return bits && /^[01]+$/.test(bits) ? BigInt(`0b${bits}`).toString(radix) : (bits ?? '');
}
