import { definePlugin } from '@cosyra/core';
import { reportPage } from './page';
import { scheduleCsv } from './tasks/csv';
import { ganttChart } from './tasks/gantt';
import { JUDGED_SCHEDULE } from './tasks/judged-schedule';

export default definePlugin({
  name: 'report',
  // The page comes last, so that it can link to the other files.
  emitters: [scheduleCsv, ganttChart, reportPage],
  analyses: [JUDGED_SCHEDULE],
});
