/** Any hardware as a flat netlist of gates and flip-flops. */
import { definePlugin, type Emitter } from '@cosyra/core';
import { fileStem } from '@cosyra/verilog';
import { printBlif, printEquations, printRegisters, printSlif } from './formats';
import { flattenHardware } from './netlist';

const blif: Emitter = {
  name: 'emit-blif',
  summary: 'Writes the hardware as gates and flip-flops in TOP.blif.',
  needs: ['hardware'],
  emit: ({ hardware }, context) =>
    context.writeFile(`${fileStem(hardware!)}.blif`, printBlif(flattenHardware(hardware!))),
};

const slif: Emitter = {
  name: 'emit-slif',
  summary: 'Writes the hardware as gates and flip-flops in TOP.slif. Reset loads its memories.',
  needs: ['hardware'],
  emit: ({ hardware }, context) =>
    context.writeFile(`${fileStem(hardware!)}.slif`, printSlif(flattenHardware(hardware!, true))),
};

const equations: Emitter = {
  name: 'emit-equations',
  summary: 'Writes the logic as TOP.eqn, and the flip-flops as TOP-registers.csv.',
  needs: ['hardware'],
  emit({ hardware }, context) {
    const netlist = flattenHardware(hardware!);
    context.writeFile(`${fileStem(hardware!)}.eqn`, printEquations(netlist));
    context.writeFile(`${fileStem(hardware!)}-registers.csv`, printRegisters(netlist));
  },
};

export default definePlugin({ name: 'netlist', emitters: [blif, slif, equations] });
