import { definePlugin } from '@cosyra/core';
import { generateTraces } from './generate-traces';
import { simulatePlacements, sweepLoad } from './measure';
import { noximEmitter } from './noxim';
import { paretoBranchMap, paretoGeneticMap, paretoNmapMap, paretoRandomMap } from './pareto/passes';

export default definePlugin({
  name: 'noc-sim',
  passes: [
    generateTraces,
    simulatePlacements,
    sweepLoad,
    paretoGeneticMap,
    paretoBranchMap,
    paretoNmapMap,
    paretoRandomMap,
  ],
  emitters: [noximEmitter],
});
