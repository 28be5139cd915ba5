#!/usr/bin/env node
require('../dist/node_modules/@cosyra/cli').main();
