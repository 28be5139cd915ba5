export * from './difference-constraints';
export * from './digraph';
export * from './fast-random';
export type { Kernel, KernelAddress, Step } from './kernel';
export * from './parallel-search';
export { availableThreads } from './threads';
export * from './timetable';
