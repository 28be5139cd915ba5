import { definePlugin } from '@cosyra/core';
import { buildPlatform } from './build-platform';
import { buildNocPlatform } from './build-noc-platform';
import { checkDeadlines } from './check-deadlines';
import { cpop } from './cpop';
import { earliestDeadlineFirst } from './earliest-deadline';
import { generateCosts, setDeadlines } from './energy/experiment';
import { measureEnergy } from './energy/measure';
import { energyAware, energySearch } from './energy/passes';
import { heft } from './heft';
import { milp } from './milp/pass';
import { branchAndBound, criticalPath, partialCriticalPath, urgency } from './process-graph/passes';
import { anytimeSearch } from './search/pass';
import { dynamicUrgency, staticUrgency } from './urgency';

export default definePlugin({
  name: 'scheduling',
  passes: [
    buildPlatform,
    buildNocPlatform,
    generateCosts,
    setDeadlines,
    heft,
    cpop,
    earliestDeadlineFirst,
    criticalPath,
    urgency,
    partialCriticalPath,
    branchAndBound,
    staticUrgency,
    dynamicUrgency,
    anytimeSearch,
    milp,
    energyAware,
    energySearch,
    measureEnergy,
    checkDeadlines,
  ],
});
