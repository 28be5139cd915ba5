export * from './model';
export * from './storage';
export * from './late-test';
export * from './profile';
