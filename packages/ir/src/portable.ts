/** `@cosyra/ir/portable`: the parts that a front end needs, free of Node's modules, so that a browser can run it. */
export * from './diagnostics';
export { NameSupply } from './functions/values';
export { literal, signal } from './hardware/build';
export * from './operators';
export * from './processes/actions';
export type * from './processes/model';
export * from './processes/terms';
export { adviseName } from './records/names';
export * from './text/scanner';
export * from './text/source-scanner';
