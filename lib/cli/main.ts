import { registerAccess } from './commands/access';
import { registerAdmin } from './commands/admin';
import { registerAmavis } from './commands/amavis';
import { registerApply, registerRollback } from './commands/apply';
import { registerBackup } from './commands/backup';
import { registerCheck } from './commands/check';
import { registerConvert } from './commands/convert';
import { registerDiff } from './commands/diff';
import { registerExplain } from './commands/explain';
import { registerPatch } from './commands/patch';
import { registerPlan } from './commands/plan';
import { registerPull } from './commands/pull';
import { registerReview } from './commands/review';
import { registerServe } from './commands/serve';
import { registerSimulate } from './commands/simulate';
import { registerTest } from './commands/test';
import { registerReplay, registerTighten, registerTraffic } from './commands/traffic';
import { registerUpgrade } from './commands/upgrade';
import { runProgram } from './program';

await runProgram([
  registerServe,
  registerCheck,
  registerExplain,
  registerConvert,
  registerUpgrade,
  registerPatch,
  registerAccess,
  registerSimulate,
  registerDiff,
  registerTraffic,
  registerReplay,
  registerTighten,
  registerReview,
  registerTest,
  registerPull,
  registerPlan,
  registerAmavis,
  registerApply,
  registerRollback,
  registerBackup,
  registerAdmin,
]);
