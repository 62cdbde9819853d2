import { Command, CommanderError } from 'commander';
import { version } from '@/package.json';
import { EXIT_COULD_NOT_RUN } from './failure';
import { printable, printMessage } from './output/terminal';

/** Runs the command that the arguments name, and turns each failure into one line and an exit status. */
export async function runProgram(commands: readonly ((program: Command) => void)[]): Promise<void> {
  const program = new Command('slapd-console')
    .description('Check, simulate and manage OpenLDAP configurations.')
    .version(version)
    .exitOverride();
  for (const register of commands) register(program);

  // A reader such as `head` may stop listening early; that is no fault.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') printMessage(`slapd-console: cannot write the output: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? undefined : EXIT_COULD_NOT_RUN);
  });

  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_COULD_NOT_RUN;
    } else {
      printMessage(`slapd-console: ${printable(error instanceof Error ? error.message : String(error))}`);
      process.exitCode = EXIT_COULD_NOT_RUN;
    }
  }
}
