/** The part of a test bench that replays a trace: inputs and expected outputs for each cycle. */
import type { Module, PortTrace } from '@cosyra/ir';
import { block, indent, numberText, range } from './layout';

/** The bench gives up on a stretched cycle after the clock cycles of the whole trace. */
export function traceTask(
  top: Module,
  trace: PortTrace,
  nameOf: (port: string) => string,
): string[] {
  const [inputs, outputs] = [trace.inputs, trace.outputs].map((ports) => ({
    all: `{${ports.map(nameOf).join(', ')}}`,
    width: ports.reduce((sum, port) => sum + widthOf(top, port), 0),
  }));
  const check = block(`if (${outputs.all} !== expected)`, [
    `$fdisplay(STDERR, "FAIL: in cycle %0d the outputs are %h, not %h", calls, ${outputs.all}, expected);`,
    'failures = failures + 1;',
  ]);
  const body = [
    ...(inputs.width > 0 ? [`${inputs.all} = given;`] : []),
    '#1;',
    ...(outputs.width > 0 ? check : []),
    "#4 clk = 1'b1;",
    "#5 clk = 1'b0;",
    ...(top.stepPort === undefined
      ? []
      : [
          `for (cycles = 0; ${nameOf(top.stepPort)} === 1'b0 && cycles < ${trace.cycles ?? 1_000_000}; cycles = cycles + 1) tick;`,
        ]),
    'calls = calls + 1;',
  ];
  const head = `task expect_cycle(input ${range(Math.max(1, inputs.width))}given, input ${range(Math.max(1, outputs.width))}expected);`;
  return [head, '  begin', ...indent(indent(body)), '  end', 'endtask'];
}

export function traceScript(top: Module, { inputs, outputs, rows }: PortTrace): string[] {
  const [inputWidths, outputWidths] = [inputs, outputs].map((ports) =>
    ports.map((port) => widthOf(top, port)),
  );
  const pack = (values: string[], widths: number[]): string =>
    numberText(
      widths.reduce((packed, width, at) => (packed << BigInt(width)) | BigInt(values[at]), 0n),
      Math.max(
        1,
        widths.reduce((sum, width) => sum + width, 0),
      ),
    );
  return [
    ...rows.map(
      (row) =>
        `expect_cycle(${pack(row, inputWidths)}, ${pack(row.slice(inputs.length), outputWidths)});`,
    ),
    'check_known;',
  ];
}

function widthOf({ ports }: Module, port: string): number {
  return ports.find(({ name }) => name === port)!.width;
}
