export * from './model';
export * from './spills';
export * from './timing';
