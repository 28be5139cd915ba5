export { leastMakespan } from './bound-paths';
export * from './chain';
export { explainMiss, type DeadlineMiss } from './deadlines';
export * from './judge';
export * from './model';
export { parseImplementations, printImplementations } from './text';
export { tidyTime } from './time';
export * from './timeline';
