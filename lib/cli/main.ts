import { Command, CommanderError } from 'commander';
import { version } from '@/package.json';
import { registerAccess } from './access';
import { registerAdmin } from './admin';
import { registerCheck } from './check';
import { registerConvert } from './convert';
import { registerDiff } from './diff';
import { EXIT_COULD_NOT_RUN } from './failure';
import { registerServe } from './serve';
import { registerSimulate } from './simulate';
import { printable, tell } from './terminal';
import { registerTest } from './test';
import { registerUpgrade } from './upgrade';

const program = new Command('slapd-console')
  .description('Check, simulate and manage OpenLDAP configurations.')
  .version(version)
  .exitOverride();

registerServe(program);
registerCheck(program);
registerConvert(program);
registerUpgrade(program);
registerAccess(program);
registerSimulate(program);
registerDiff(program);
registerTest(program);
registerAdmin(program);

// A reader such as `head` may stop listening early; that is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') tell(`slapd-console: cannot write the output: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? undefined : EXIT_COULD_NOT_RUN);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_COULD_NOT_RUN;
  } else {
    tell(`slapd-console: ${printable(error instanceof Error ? error.message : String(error))}`);
    process.exitCode = EXIT_COULD_NOT_RUN;
  }
}
