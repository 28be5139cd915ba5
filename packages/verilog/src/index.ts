export { runExternalSimulator, type ExternalSimulator } from './external';
export { printVerilog } from './modules';
export { fileStem } from './names';
export { printTestBench } from './test-bench';
