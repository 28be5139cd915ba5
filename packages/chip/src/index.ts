/** What FPGAs and layouts have in common: a design's pins, and a place to run their tools. */
export * from './pins';
export * from './prints';
export * from './workshop';
