export * from './build';
export * from './model';
export * from './simulator/calls';
export * from './simulator/simulator';
export * from './simulator/vcd';
export * from './walk';
export { orderWires } from './hierarchy';
