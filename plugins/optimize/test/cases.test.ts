import { join } from 'node:path';
import { passTests } from '@cosyra/testkit';

passTests(test, join(__dirname, 'cases'));
