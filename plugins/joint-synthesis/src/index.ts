import { definePlugin } from '@cosyra/core';
import { abstractHardware } from './abstract-hardware';
import { measureBuses } from './buses/measure';
import { partitionCores } from './buses/partition';
import { synthesiseBuses } from './buses/synthesise';
import { rlcLine } from './buses/wire-delay';
import { generateChip } from './generate';
import { annealLatency } from './latency';
import { annealPower, measurePower } from './power/passes';

export default definePlugin({
  name: 'joint-synthesis',
  passes: [
    generateChip,
    abstractHardware,
    annealPower,
    measurePower,
    annealLatency,
    partitionCores,
    synthesiseBuses,
    measureBuses,
  ],
  services: [rlcLine],
});
