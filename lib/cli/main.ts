import { registerAccess } from './access';
import { registerAdmin } from './admin';
import { registerAmavis } from './amavis';
import { registerApply, registerRollback } from './apply';
import { registerBackup } from './backup';
import { registerCheck } from './check';
import { registerConvert } from './convert';
import { registerDiff } from './diff';
import { registerPlan } from './plan';
import { registerPull } from './pull';
import { registerServe } from './serve';
import { registerSimulate } from './simulate';
import { registerTest } from './test';
import { registerUpgrade } from './upgrade';
import { runProgram } from './program';

await runProgram([
  registerServe,
  registerCheck,
  registerConvert,
  registerUpgrade,
  registerAccess,
  registerSimulate,
  registerDiff,
  registerTest,
  registerPull,
  registerPlan,
  registerAmavis,
  registerApply,
  registerRollback,
  registerBackup,
  registerAdmin,
]);
