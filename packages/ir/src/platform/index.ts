export * from './check';
export * from './model';
export { parsePlatform, printPlatform } from './text';
export * from './levels';
export * from './prices';
export * from './system-text';
export { executionTime, transferTime } from './timing';
export { chainsOf, interfacesFor, needsOn, usableCapacity } from './devices';
export { busLength } from './layout';
