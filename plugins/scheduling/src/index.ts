import { definePlugin } from '@cosyra/core';
import { buildPlatform } from './build-platform';
import { checkDeadlines } from './check-deadlines';
import { heft } from './heft';
import { milp } from './milp/pass';
import { anytimeSearch } from './search/pass';

export default definePlugin({
  name: 'scheduling',
  passes: [buildPlatform, heft, anytimeSearch, milp, checkDeadlines],
});
