export * from './axi-lite-slave';
export * from './control';
export * from './streams';
