import { definePlugin, type Emitter } from '@cosyra/core';
import { fileStem, printTestBench, printVerilog } from '@cosyra/verilog';

const emitVerilog: Emitter = {
  name: 'emit-verilog',
  summary: 'Writes the hardware as TOP.v, and its test bench as TOP_tb.v.',
  needs: ['hardware'],
  automatic: 'on-success',
  emit({ hardware, verification }, context) {
    if (hardware === undefined) return;
    context.writeFile(`${fileStem(hardware)}.v`, printVerilog(hardware));
    context.writeFile(`${fileStem(hardware)}_tb.v`, printTestBench(hardware, verification));
  },
};

export default definePlugin({ name: 'emit-verilog', emitters: [emitVerilog] });
