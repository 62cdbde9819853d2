import { Option } from 'commander';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

export function dataDirOption(): Option {
  const { XDG_DATA_HOME = '' } = process.env;
  const dataHome = isAbsolute(XDG_DATA_HOME) ? XDG_DATA_HOME : join(homedir(), '.local', 'share');
  return new Option('--data-dir <DIR>', "the folder of the console's store")
    .env('SLAPD_CONSOLE_DATA_DIR')
    .default(join(dataHome, 'slapd-console'), '$XDG_DATA_HOME/slapd-console');
}
