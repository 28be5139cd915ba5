import { formatFromText, parseHardware } from '@cosyra/ir';
import { withTools } from '@cosyra/testkit';
import { runExternalSimulator } from '@cosyra/verilog';
import { observe, Random } from './random-hardware';
import { lint, withFiles } from './tools';

const DOUBLES = [0, -0, 0.5, 1.5, 2.5, 0.125, 9.9999995, 999999.5, 1e-5, 1e-4, 123456789, -1 / 3];
DOUBLES.push(1e100, 1.7976931348623157e308, 5e-324, 2.2250738585072014e-308, 1e15, 100, 0.05);
DOUBLES.push(Infinity, -Infinity, NaN);

function bitsOf(double) {
  return new BigUint64Array(new Float64Array([double]).buffer)[0];
}

function randomCases(seed, count) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const style = random.pick([...'dduxXocffeegg']);
    const isDouble = 'feg'.includes(style);
    const flags = [...'-+ #0'].filter(() => random.below(4) === 0).join('');
    const precision = style === 'c' ? '' : random.pick(['', '', '.0', '.1', '.3', '.20']);
    const head = `%${flags}${random.pick(['', '', '3', '12', '30'])}${precision}`;
    const width = isDouble ? 64 : random.pick([8, 16, 32, 64]);
    const isCorner = isDouble && random.below(4) > 0;
    return {
      head,
      style,
      width,
      value: isCorner ? bitsOf(random.pick(DOUBLES)) : random.bits(width),
    };
  });
}

const TEXT = String.fromCharCode(...Array(256).keys());

function printer(cases) {
  const hardware = parseHardware(
    `top f module f call { input start: i1 output done: i1 register done: i1 = 0
       clocked { done <= start if start {} } }`,
    { file: 'f.cir', line: 1 },
  );
  hardware.modules[0].clocked[1].body = [
    { kind: 'print', format: [TEXT], operands: [] },
    ...cases.map(({ head, style, width, value }) => ({
      kind: 'print',
      format: formatFromText(`${head}${style}|\n`),
      operands: [{ kind: 'literal', width, value: String(value) }],
    })),
  ];
  return hardware;
}

function printedByC(cases) {
  const calls = cases.map(({ head, style, width, value }) => {
    if ('feg'.includes(style)) return `printf("${head}${style}|\\n", real(${value}ull));`;
    const length = style === 'c' ? '' : { 8: 'hh', 16: 'h', 32: '', 64: 'll' }[width];
    return `printf("${head}${length}${style}|\\n", (${length === 'll' ? 'long long' : 'int'})${value}ull);`;
  });
  const source = `#include <stdio.h>
    double real(unsigned long long bits) { return *(double *)&bits; }
    int main(void) { for (int c = 0; c < 256; c++) putchar(c); ${calls.join('\n')} }`;
  return withFiles({ 'a.c': source }, (run) => {
    run('gcc', '-w', 'a.c');
    return run('./a.out').stdout;
  });
}

const NUL = { head: '%', style: 'c', width: 32, value: 256n };

withTools(
  test,
  'gcc',
  'iverilog',
)('Icarus and the simulator print what C prints', async () => {
  const cases = [NUL, ...randomCases(1, 600)];
  const hardware = printer(cases);
  const verification = observe(hardware);
  expect(verification.calls[0].output.split('|')).toEqual(printedByC(cases).split('|'));
  expect(await runExternalSimulator('icarus', hardware, verification)).toEqual([]);
});

withTools(
  test,
  'verilator',
  'g++',
  'make',
)('Verilator prints the same', async () => {
  const hardware = printer([NUL, ...randomCases(2, 80)]);
  expect(lint(hardware)).toBe('');
  expect(await runExternalSimulator('verilator', hardware, observe(hardware))).toEqual([]);
});
