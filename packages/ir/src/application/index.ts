export { parseDecimal } from '../records/shape';
export * from './check';
export * from './model';
export { parseApplication, printApplication } from './text';
