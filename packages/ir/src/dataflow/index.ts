export { checkDataflow, checkUnitLibrary, parseUnitLibrary } from './check';
export * from './judge';
export * from './model';
