import { definePlugin } from '@cosyra/core';
import { generateTraces } from './generate-traces';
import { simulatePlacements, sweepLoad } from './measure';
import { simulateMesh } from './mesh';
import { noximEmitter } from './noxim';
import { paretoBranchMap, paretoGeneticMap, paretoNmapMap, paretoRandomMap } from './pareto/passes';

export default definePlugin({
  name: 'noc-sim',
  passes: [
    generateTraces,
    simulatePlacements,
    sweepLoad,
    simulateMesh,
    paretoGeneticMap,
    paretoBranchMap,
    paretoNmapMap,
    paretoRandomMap,
  ],
  emitters: [noximEmitter],
});
