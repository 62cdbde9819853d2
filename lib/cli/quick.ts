// The commands that scripts and editors run over and over. `bin/quick.js` starts them from compiled code.
import { registerAccess } from './commands/access';
import { registerCheck } from './commands/check';
import { registerSimulate } from './commands/simulate';
import { runProgram } from './program';

void runProgram([registerCheck, registerAccess, registerSimulate]).then(() => {
  // Once all is written there is no need to wait while V8 takes a large heap apart.
  if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit();
});
