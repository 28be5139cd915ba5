export * from './judge';
export * from './model';
export { checkReuse, parseReuse } from './view';
