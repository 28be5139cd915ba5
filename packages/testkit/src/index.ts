export * from './catalogue';
export * from './match-lines';
export * from './pass-files';
export * from './run';
export * from './tools';
