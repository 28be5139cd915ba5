/** Software for processors: building it, pricing it, printing it as C, and running it with hardware. */
export * from './bench/bench';
export * from './bench/makefile';
export * from './bench/pins';
export * from './bench/trial';
export { identifierOf } from './c/names';
export * from './c/unit';
export * from './cost';
export * from './load';
export * from './routine';
export * from './simulation/axi-master';
export * from './simulation/cosimulation';
export * from './simulation/trial';
export type { Mark } from './simulation/processor';
export * from './whole-program';
export * from './synthesise';
export * from './terms';
export * from './words';
