import { definePlugin } from '@cosyra/core';
import { buildNetwork } from './build-network';
import { deriveTraffic } from './derive-traffic';
import { checkLinks, estimateEnergy, routeFlows } from './finish';
import { exactMap, memeticMap } from './map/passes';
import { csvReader } from './read/csv';
import { pronocReader } from './read/pronoc';
import { qaplibReader } from './read/qaplib';
import { yamlReader } from './read/yaml';
import { SERVICES } from './services';

export default definePlugin({
  name: 'noc',
  readers: [csvReader, pronocReader, qaplibReader, yamlReader],
  passes: [
    deriveTraffic,
    buildNetwork,
    memeticMap,
    exactMap,
    routeFlows,
    estimateEnergy,
    checkLinks,
  ],
  services: SERVICES,
});
