export * from './catalogue';
export * from './run';
export * from './tools';
