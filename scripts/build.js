import { buildAll, buildCli } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';

ensureInstalled();
await (process.argv.includes('--cli') ? buildCli() : buildAll());
