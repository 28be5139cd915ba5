export * from './model';
export * from './storage';
export * from './late-test';
