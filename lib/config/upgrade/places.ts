// Settings that the target release takes only in another place.
import { entriesNamed } from '../catalog/catalog';
import type { Statement } from '../model/types';
import type { Rewriter } from './rewriter';

function isForDatabases({ directive, entry }: Statement): boolean {
  const named = entry ? [] : entriesNamed(directive.keyword.value);
  return (
    named.length > 0 && named.every(({ owner, scope }) => owner.kind === 'backend' && scope === 'database')
  );
}

/** Old stock files have `checkpoint` after `backend`, where it never reached a database. */
export function dropBackendTuning(rewriter: Rewriter): void {
  let isAfterBackend = false;
  for (const statement of rewriter.statements) {
    const name = statement.entry?.name;
    if (name === 'backend' || name === 'database') isAfterBackend = name === 'backend';
    else if (isAfterBackend && isForDatabases(statement))
      rewriter.commentOut(
        statement,
        'after a backend line it crashes slapd. If it is wanted, put it after each database line.',
      );
  }
}

/** In slapd.conf the line is the database's wherever it stands. */
export function moveLastBindPrecision(rewriter: Rewriter): void {
  if (!rewriter.targetsAtLeast('2.6')) return;
  for (const statement of rewriter.find('olcLastBindPrecision')) {
    const { database, overlay, directive } = statement;
    if (!database || !overlay) continue;
    rewriter.commentOut(statement, 'it is now a setting of the database.');
    rewriter.addAfter(
      database.span,
      `olcLastBindPrecision: ${directive.rest.value}`,
      'Takes over olcLastBindPrecision from the lastbind overlay.',
    );
  }
}
