export * from './bound';
export * from './check';
export * from './judge';
export * from './model';
export * from './numbering';
export { coresOf, flowsOf, parseNetwork, parseTraffic } from './text';
export type { Sizing } from './sizing';
export * from './topology';
export { exceeds, type Usage } from './usage';
