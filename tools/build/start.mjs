/** `npm start` compiles the sample program. `npm start -- WORDS` runs `cosyra WORDS` instead. */
import './build.mjs';
import { demand } from './workspace.mjs';

const SAMPLE = ['run', 'system', 'examples/system/jpeg-encoder.c', '-o', 'out'];

const words = process.argv.slice(2);
demand(process.execPath, ['bin/cosyra.js', ...(words.length > 0 ? words : SAMPLE)]);
