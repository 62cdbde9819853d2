import { buildCli } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { serve } from './steps/serve.js';

ensureInstalled();
await buildCli();
process.env.SLAPD_CONSOLE_DEV = '1';
await serve();
