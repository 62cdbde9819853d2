// Replaces slurpd, which 2.4 dropped, as far as that is possible in one server's file.
import { bareModuleName } from '../catalog/modules';
import type { WrittenName } from '../catalog/names';
import { afterPrefix } from '../grammars/combinators';
import type { Database, Statement } from '../model/types';
import type { Rewriter } from './rewriter';

const SLURPD_NAMES: readonly WrittenName[] = [
  'replica',
  'olcReplica',
  'replogfile',
  'olcReplogFile',
  'replica-pidfile',
  'olcReplicaPidFile',
  'replica-argsfile',
  'olcReplicaArgsFile',
  'replicationinterval',
  'olcReplicationInterval',
];

function consumerLine(database: Database | undefined): string {
  return (
    `syncrepl rid=001 provider=ldap://<provider> searchbase="${database?.suffixes[0] ?? '<suffix>'}" type=refreshAndPersist ` +
    'retry="60 +" starttls=critical bindmethod=simple binddn="<account>" credentials=<password>'
  );
}

function optionOf({ directive }: Statement, ...names: string[]): string | undefined {
  return directive.args.flatMap((word) => names.flatMap((name) => afterPrefix(word, name)?.value ?? []))[0];
}

function addProviders(rewriter: Rewriter, replicas: readonly Statement[]): void {
  let isLoaded = rewriter
    .find('moduleload')
    .some(({ directive }) => bareModuleName(directive.args[0]?.value ?? '') === 'syncprov');
  for (const database of new Set(replicas.map((replica) => replica.database))) {
    const last = rewriter.config.statements.findLast((statement) => statement.database === database);
    if (!database || !last || database.overlays.some(({ name }) => name === 'syncprov')) continue;
    if (rewriter.config.format === 'cn-config') {
      rewriter.addManualStep(
        database.span,
        'Add the syncprov overlay to this database, so that its replicas can read from it.',
      );
      continue;
    }
    if (!isLoaded) rewriter.addBefore(database.span, 'moduleload syncprov', 'Loads syncprov.');
    isLoaded = true;
    rewriter.addAfter(
      last.directive.span,
      'overlay syncprov',
      'Adds syncprov, from which replicas now fetch changes.',
    );
  }
}

export function replaceSlurpd(rewriter: Rewriter): void {
  if (!rewriter.targetsAtLeast('2.4')) return;
  const replicas = rewriter.find('replica', 'olcReplica');
  for (const statement of rewriter.find(...SLURPD_NAMES)) {
    rewriter.commentOut(statement, 'slurpd is gone.');
  }
  addProviders(rewriter, replicas);
  for (const replica of replicas) {
    const server = optionOf(replica, 'uri=', 'host=') ?? 'this replica';
    const step = `On ${server}, put this in place of updatedn, and let its account read everything here without limits: ${consumerLine(replica.database)}`;
    rewriter.addManualStep(replica.directive.span, step);
  }
  for (const { directive, database } of rewriter.find('updatedn', 'olcUpdateDN')) {
    rewriter.addManualStep(
      directive.span,
      `If slurpd fed this replica, put this in place of updatedn: ${consumerLine(database)}`,
    );
  }
  for (const word of rewriter.find('syncrepl', 'olcSyncrepl').flatMap(({ directive }) => directive.args)) {
    if (afterPrefix(word, 'updatedn='))
      rewriter.replace(word.span, '', 'Removes updatedn= from syncrepl, which now writes as the rootdn.');
  }
}
