export { parseDecimal } from '../records/shape';
export * from './check';
export * from './model';
export * from './periods';
export { parseApplication, printApplication } from './text';
export { qualifiedName, taskFinder } from './references';
export * from './clusters';
