export { main, runCommand } from './program';
export type { Terminal } from './terminal';
