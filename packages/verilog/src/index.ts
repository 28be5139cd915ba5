export { runExternalSimulator, type ExternalSimulator } from './external';
export { printVerilog } from './modules';
export { DesignNames, fileStem } from './names';
export { printTestBench } from './test-bench';
