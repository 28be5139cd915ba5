/** The first cycles of a verified trace, drawn as waveforms. */
import type { PortTrace, Verification } from '@cosyra/ir';
import { counted, markup, shorten, type Section } from '@cosyra/page';

const [MOST_CYCLES, MOST_PORTS] = [48, 40];
const [LABEL_WIDTH, CYCLE_WIDTH, ROW_HEIGHT, WAVE_HEIGHT] = [150, 19, 22, 14];
const CHARACTER_WIDTH = 7;

export function traceSection({ stimuli, simulators }: Verification, trace: PortTrace): Section[] {
  const source = stimuli === 'seed' ? 'inputs drawn from the seed' : 'the given vectors';
  const outcome =
    simulators.length > 0
      ? `In simulation (${simulators.join(', ')}), the hardware gave the same outputs in each.`
      : '';
  const body = [
    markup`<p>The interpreter ran ${counted(trace.rows.length, 'cycle')} on ${source}. ${outcome} The picture shows the first, in hexadecimal; trace.csv has them all.</p>`,
    waveforms(trace),
  ];
  return [{ title: 'Verification', body }];
}

function waveforms({ inputs, outputs, rows }: PortTrace) {
  const ports = [...inputs, ...outputs].slice(0, MOST_PORTS);
  const shown = rows.slice(0, MOST_CYCLES);
  const [width, height] = [
    LABEL_WIDTH + MOST_CYCLES * CYCLE_WIDTH,
    (ports.length + 1) * ROW_HEIGHT,
  ];
  const numbers = shown.flatMap((_, cycle) =>
    cycle % 4 === 0
      ? markup`<text class="faint" x="${LABEL_WIDTH + cycle * CYCLE_WIDTH + 2}" y="12">${cycle}</text>`
      : [],
  );
  const waves = ports.map((name, at) => {
    const isBit = rows.every((row) => Number(row[at]) <= 1);
    const runs = runsOf(shown.map((row) => row[at]));
    return markup`<g transform="translate(${LABEL_WIDTH} ${(at + 1) * ROW_HEIGHT})"><text class="end" x="-8" y="11">${shorten(name, 20)}</text>${wave(runs, isBit, at < inputs.length ? '#5d6877' : '#1f5fae')}</g>`;
  });
  return markup`<div class="scroll"><svg class="block" viewBox="0 0 ${width} ${height}" role="img" aria-label="Waveforms">${numbers}${waves}</svg></div>`;
}

interface Run {
  value: string;
  left: number;
  right: number;
}

function runsOf(values: string[]): Run[] {
  const runs: Run[] = [];
  values.forEach((value, cycle) => {
    if (runs.at(-1)?.value !== value) runs.push({ value, left: cycle * CYCLE_WIDTH, right: 0 });
    runs.at(-1)!.right = (cycle + 1) * CYCLE_WIDTH;
  });
  return runs;
}

function wave(runs: Run[], isBit: boolean, colour: string) {
  if (isBit) {
    const points = runs.flatMap(({ value, left, right }) =>
      [left, right].map((x) => `${x},${value === '1' ? 0 : WAVE_HEIGHT}`),
    );
    return markup`<polyline points="${points.join(' ')}" fill="none" stroke="${colour}"/>`;
  }
  return runs.map(({ value, left, right }) => {
    const text = BigInt(value).toString(16);
    const label = text.length * CHARACTER_WIDTH < right - left ? text : '';
    return markup`<rect x="${left + 0.5}" width="${right - left - 1}" height="${WAVE_HEIGHT}" rx="3" fill="#fff" stroke="${colour}"><title>${value}</title></rect><text class="middle" x="${(left + right) / 2}" y="11">${label}</text>`;
  });
}
