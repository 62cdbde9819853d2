import { Argument, Option, type Command } from 'commander';
import { ROLES, DEFAULT_TOKEN_DAYS, type Role } from '@/lib/workspace/roles';
import type { AdminOptions } from '../actions/admin-accounts';
import { dataDirOption } from '../io/data-dir';

const load = (): Promise<typeof import('../actions/admin-accounts')> => import('../actions/admin-accounts');
const loadTokens = (): Promise<typeof import('../actions/admin-tokens')> => import('../actions/admin-tokens');

function roleOption(): Option {
  return new Option('--role <role>', 'what it may do').choices(ROLES).makeOptionMandatory();
}

function passwordFileOption(): Option {
  return new Option(
    '--password-file <FILE>',
    'read the password here (- for standard input), or else make one up',
  );
}

export function registerAdmin(program: Command): void {
  const admin = program
    .command('admin')
    .description('manage accounts and API tokens, also while the console runs, and restore a backup')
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
    .addOption(roleOption())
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
  admin
    .command('list-tokens')
    .description('list the API tokens, their roles and when they expire')
    .action(async (_options, command: Command) => (await loadTokens()).list(optionsOf(command)));
  admin
    .command('add-token <NAME>')
    .description('make an API token and print it, once')
    .addOption(roleOption())
    .option('--days <days>', 'how long it lasts', Number, DEFAULT_TOKEN_DAYS)
    .action(async (name: string, { role, days }: { role: Role; days: number }, command: Command) =>
      (await loadTokens()).add({ name, role, days }, optionsOf(command)),
    );
  admin
    .command('revoke-token <NAME>')
    .description('revoke an API token')
    .action(async (name: string, _options, command: Command) =>
      (await loadTokens()).revoke(name, optionsOf(command)),
    );
  admin
    .command('restore <FILE>')
    .description('make a store from a backup and its FILE.key, in a data folder that has none')
    .option('--without-key', 'go on although the key is lost')
    .action(async (file: string, _options, command: Command) =>
      (await import('../actions/admin-restore')).restoreStore(file, command.optsWithGlobals()),
    );
}
