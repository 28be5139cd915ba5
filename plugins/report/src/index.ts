import { definePlugin } from '@cosyra/core';
import { mappingCsv } from './noc/csv';
import { JUDGED_PLACEMENT } from './noc/judged-placement';
import { meshPicture } from './noc/picture';
import { simulationPlots } from './noc/plots';
import { reportPage } from './page';
import { chipPicture } from './system/picture';
import { scheduleCsv } from './tasks/csv';
import { ganttChart } from './tasks/gantt';
import { JUDGED_SCHEDULE } from './tasks/judged-schedule';

export default definePlugin({
  name: 'report',
  // The page comes last, so that it can link to the other files.
  emitters: [
    scheduleCsv,
    ganttChart,
    mappingCsv,
    meshPicture,
    simulationPlots,
    chipPicture,
    reportPage,
  ],
  analyses: [JUDGED_SCHEDULE, JUDGED_PLACEMENT],
});
