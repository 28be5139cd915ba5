export * from './judge';
export * from './model';
