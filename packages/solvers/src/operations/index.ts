export * from './exact';
export * from './force-directed';
export { scheduleByList } from './list';
export type { OperationProblem, OperationSolution, Pool } from './problem';
export * from './sdc';
