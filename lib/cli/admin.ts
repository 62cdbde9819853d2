import { Argument, Option, type Command } from 'commander';
import { ROLES, type Role } from '@/lib/workspace/roles';
import type { AdminOptions } from './admin-accounts';
import { dataDirOption } from './data-dir';

const load = (): Promise<typeof import('./admin-accounts')> => import('./admin-accounts');

function passwordFileOption(): Option {
  return new Option(
    '--password-file <FILE>',
    'read the password here (- for standard input), or else make one up',
  );
}

export function registerAdmin(program: Command): void {
  const admin = program
    .command('admin')
    .description('manage accounts, also while the console runs')
    .addOption(dataDirOption())
    .configureHelp({ showGlobalOptions: true });
  const optionsOf = (command: Command): AdminOptions => command.optsWithGlobals();

  admin
    .command('list')
    .description('list the accounts and their roles')
    .action(async (_options, command: Command) => (await load()).list(optionsOf(command)));
  admin
    .command('add <USERNAME>')
    .description('add an account')
    .addOption(new Option('--role <role>', 'what it may do').choices(ROLES).makeOptionMandatory())
    .addOption(passwordFileOption())
    .action(async (username: string, { role }: { role: Role }, command: Command) =>
      (await load()).add(username, role, optionsOf(command)),
    );
  admin
    .command('reset-password <USERNAME>')
    .description("set a new password, and end the account's sessions")
    .addOption(passwordFileOption())
    .action(async (username: string, _options, command: Command) =>
      (await load()).reset(username, optionsOf(command)),
    );
  admin
    .command('set-role <USERNAME>')
    .description("change an account's role")
    .addArgument(new Argument('<ROLE>').choices(ROLES))
    .action(async (username: string, role: Role, _options, command: Command) =>
      (await load()).changeRole(username, role, optionsOf(command)),
    );
  admin
    .command('remove <USERNAME>')
    .description('delete an account; its revisions stay')
    .action(async (username: string, _options, command: Command) =>
      (await load()).remove(username, optionsOf(command)),
    );
}
