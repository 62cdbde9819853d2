import { buildAll } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { serve } from './steps/serve.js';

ensureInstalled();
await buildAll();
await serve();
