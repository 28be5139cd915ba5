/**
 * Puts a register behind every port of the design, so that paths from and to its ports are timed,
 * and three pins serve any design. It is made of iCE40 cells, and so needs no synthesis.
 */
import { CORE } from '@cosyra/chip';
import { moduleNamed, type Hardware, type Port } from '@cosyra/ir';
import { DesignNames } from '@cosyra/verilog';

export interface Harness {
  name: string;
  verilog: string;
  /** The logic cells that it adds. */
  cells: number;
}

export function harnessOf(hardware: Hardware): Harness {
  const top = moduleNamed(hardware, hardware.top);
  const designNames = new DesignNames(hardware);
  const names = designNames.within(top);
  // Bit 0 of `given` is the pin, and bit 1 the reset.
  const used = { input: 2, output: 0 };
  const connect = ({ name, direction, width }: Port): string => {
    const low = (used[direction] += width) - width;
    return `.${names.of(name)}(${direction === 'input' ? 'given' : 'taken'}[${low} +: ${width}])`;
  };
  const connections = [
    `.${names.clock}(clk)`,
    `.${names.reset}(given[1])`,
    ...top.ports.map(connect),
  ];
  const name = designNames.fresh('harness');
  const verilog = `module ${name} (input clk, input data, output signature);
  wire [${used.input - 1}:0] given;
  wire [${used.output}:0] taken, mixed, folded;
  assign given[0] = data;
  assign folded[0] = 0;
  assign signature = folded[${used.output}];
  genvar at;
  for (at = 1; at < ${used.input}; at = at + 1) begin : inputs
    SB_DFF hold (.C(clk), .D(given[at - 1]), .Q(given[at]));
  end
  for (at = 0; at < ${used.output}; at = at + 1) begin : outputs
    SB_LUT4 #(.LUT_INIT(16'h0ff0)) mix (.I0(1'b0), .I1(1'b0), .I2(folded[at]), .I3(taken[at]), .O(mixed[at]));
    SB_DFF hold (.C(clk), .D(mixed[at]), .Q(folded[at + 1]));
  end
  ${designNames.of(top.name)} ${CORE} (${connections.join(', ')});
endmodule
`;
  return { name, verilog, cells: used.input - 1 + used.output };
}
