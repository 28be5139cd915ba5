export * from './model';
export type * from './processor';
