export { leastMakespan } from './bound';
export * from './chain';
export type { DeadlineMiss } from './deadlines';
export * from './judge';
export * from './model';
export { parseImplementations, printImplementations } from './text';
export { tidyTime } from './time';
export * from './timeline';
