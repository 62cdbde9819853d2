#!/usr/bin/env node
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { QUICK_COMMANDS, runQuick } = require('./quick.js');

if (!existsSync(join(__dirname, '../dist/main.js'))) {
  console.error('slapd-console is not built yet. Run `npm ci && npm run build` in its folder.');
  process.exitCode = 2;
} else if (QUICK_COMMANDS.includes(process.argv[2])) {
  runQuick();
} else {
  import('../dist/main.js');
}
