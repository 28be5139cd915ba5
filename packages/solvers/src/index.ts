export * from './difference-constraints';
export * from './digraph';
export * from './fast-random';
export type { Kernel, KernelAddress, Step } from './kernel';
export * from './milp';
export * from './parallel-search';
export * from './solve-milp';
export { availableThreads } from './threads';
export * from './timetable';
