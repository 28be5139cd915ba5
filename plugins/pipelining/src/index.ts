import { definePlugin } from '@cosyra/core';
import { branchAndRetime, hypercubeSynthesis } from './distributed/baselines';
import { generateDistributed } from './distributed/generate';
import { distributedMemory } from './distributed/pass';
import { generateBlocks } from './tiles/generate';
import { annealTiles, exhaustiveTiles, greedyTiles, tilePiecing } from './tiles/passes';

export default definePlugin({
  name: 'pipelining',
  passes: [
    distributedMemory,
    hypercubeSynthesis,
    branchAndRetime,
    generateDistributed,
    tilePiecing,
    greedyTiles,
    annealTiles,
    exhaustiveTiles,
    generateBlocks,
  ],
});
