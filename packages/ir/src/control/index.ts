export * from './automata';
export * from './guards';
export * from './model';
export * from './monitor';
export { checkControl, parseControl } from './view';
