import { definePlugin } from '@cosyra/core';
import { buildNetwork } from './build-network';
import { deriveTraffic } from './derive-traffic';
import { checkLinks, estimateEnergy, estimateLatency, routeFlows } from './finish';
import { generateTraffic } from './generate-traffic';
import { addWiring, hotspotMap, hotspotMilp, minimumPathMap } from './hotspot/passes';
import { incrementalMap, managerOverheads } from './incremental/passes';
import { exactMap, memeticMap } from './map/passes';
import { csvReader } from './read/csv';
import { pronocReader } from './read/pronoc';
import { qaplibReader } from './read/qaplib';
import { yamlReader } from './read/yaml';
import { deriveReuse } from './reuse/derive';
import { generateReuse } from './reuse/generate';
import { noBuffers, reuseCosynthesis, reuseReader, twoStep } from './reuse/passes';
import { SERVICES } from './services';
import { crinkleMap, diagonalMap, spiralMap } from './stacked/mappers';
import { swarmMap } from './stacked/swarm';

export default definePlugin({
  name: 'noc',
  readers: [csvReader, pronocReader, qaplibReader, yamlReader, reuseReader],
  passes: [
    deriveTraffic,
    generateTraffic,
    buildNetwork,
    addWiring,
    memeticMap,
    exactMap,
    diagonalMap,
    crinkleMap,
    spiralMap,
    swarmMap,
    incrementalMap,
    hotspotMap,
    minimumPathMap,
    hotspotMilp,
    deriveReuse,
    generateReuse,
    noBuffers,
    twoStep,
    reuseCosynthesis,
    routeFlows,
    estimateEnergy,
    estimateLatency,
    managerOverheads,
    checkLinks,
  ],
  services: SERVICES,
});
