/** Records a simulation as a value change dump (IEEE 1364), with a clock period of 10 ns. */
import type { Probe, RtlSimulator } from './simulator';

const HALF_PERIOD = 5;
/** A dump is one string, so it must end well before the longest string that V8 allows. */
const MOST_CHARACTERS = 200_000_000;
const CLOCK = code(0);

export class VcdRecorder {
  private readonly probes: Probe[];
  private readonly last: (number | bigint)[] = [];
  private readonly pieces: string[] = [];
  private characters = 0;
  private time = 0;

  constructor(simulator: Pick<RtlSimulator, 'allProbes'>, top: string) {
    this.probes = simulator.allProbes();
    this.pieces.push(header(top, this.probes));
  }

  /** Records the values before a rising edge (`clock` 0) or after it (1). */
  sample(clock: 0 | 1): void {
    if (this.characters > MOST_CHARACTERS) return;
    const lines = [`#${this.time}`, `${clock}${CLOCK}`];
    for (const [index, probe] of this.probes.entries()) {
      const value = probe.read();
      if (value === this.last[index]) continue;
      this.last[index] = value;
      lines.push(`${probe.width === 1 ? value : `b${value.toString(2)} `}${code(index + 1)}`);
    }
    const piece = lines.join('\n');
    this.pieces.push(piece);
    this.time += HALF_PERIOD;
    this.characters += piece.length;
    if (this.characters > MOST_CHARACTERS) {
      this.pieces.push('$comment The dump stops here, at its size limit. $end');
    }
  }

  text(): string {
    return `${this.pieces.join('\n')}\n#${this.time}\n`;
  }
}

function header(top: string, probes: Probe[]): string {
  let clock = 'clk';
  while (probes.some(({ path, name }) => path.length === 0 && name === clock)) clock += '_';
  const lines = ['$timescale 1ns $end', `$scope module ${word(top)} $end`];
  lines.push(`$var wire 1 ${CLOCK} ${clock} $end`);
  const open: string[] = [];
  for (const [index, { path, name, width }] of probes.entries()) {
    while (open.some((instance, level) => instance !== path[level])) {
      open.pop();
      lines.push('$upscope $end');
    }
    for (const instance of path.slice(open.length)) {
      open.push(instance);
      lines.push(`$scope module ${word(instance)} $end`);
    }
    lines.push(`$var wire ${width} ${code(index + 1)} ${word(name)} $end`);
  }
  lines.push(...[top, ...open].map(() => '$upscope $end'), '$enddefinitions $end');
  return lines.join('\n');
}

/** Viewers take a dot for a level of hierarchy, and brackets for a range. */
function word(name: string): string {
  return name.replace(/\W/g, '_') || '_';
}

/** A short identifier, in the 94 printable characters. */
function code(index: number): string {
  const last = String.fromCharCode(33 + (index % 94));
  return index < 94 ? last : code(Math.floor(index / 94)) + last;
}
