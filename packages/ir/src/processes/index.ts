export * from './actions';
export * from './effects';
export * from './elaborate';
export * from './interpreter';
export * from './model';
export * from './system';
export * from './terms';
export { admitProcesses, checkProcesses } from './view';
export * from './stimuli';
