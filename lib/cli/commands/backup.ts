import type { Command } from 'commander';
import { dataDirOption } from '../io/data-dir';

export function registerBackup(program: Command): void {
  program
    .command('backup')
    .description('copy the store to FILE and its key to FILE.key, also while the console runs')
    .argument('<FILE>', 'where to write; an earlier backup there is replaced')
    .addOption(dataDirOption())
    .action(async (file: string, { dataDir }: { dataDir: string }) => {
      await (await import('../actions/backup')).backUpStore(file, dataDir);
    });
}
