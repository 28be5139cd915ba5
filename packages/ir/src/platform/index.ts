export * from './check';
export * from './model';
export { parsePlatform, printPlatform } from './text';
