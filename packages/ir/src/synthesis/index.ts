export * from './model';
export * from './storage';
