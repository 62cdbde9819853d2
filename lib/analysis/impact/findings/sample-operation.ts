import { formatChange } from '@/lib/ldap/ldif/write';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { OperationKind } from '@/lib/simulator/operations/admission';
import type { Question } from '@/lib/simulator/questions';

/** A request of one of these kinds at the top of a database, preferring those that succeed on any entry. */
export function sampleOperation(
  kinds: readonly OperationKind[],
  dn: string,
  as: string,
  connection?: SimulatedConnection,
): Question {
  const asked = { as, connection };
  const change = (record: Parameters<typeof formatChange>[0]): Question => ({
    kind: 'change',
    ...asked,
    ldif: formatChange(record, { fold: false }),
  });
  switch (kinds.includes('modify') && !kinds.includes('search') ? 'modify' : kinds[0]) {
    case 'bind':
      return { kind: 'bind', entry: as, connection };
    case 'compare':
      return { kind: 'compare', ...asked, entry: dn, attribute: 'objectClass', value: 'top' };
    case 'add': {
      const attributes = [
        { attribute: 'objectClass', values: ['organizationalRole'] },
        { attribute: 'cn', values: ['new'] },
      ];
      return change({ kind: 'add', dn: `cn=new,${dn}`, attributes });
    }
    case 'modify':
      return change({
        kind: 'modify',
        dn,
        modifications: [{ operation: 'replace', attribute: 'description', values: ['new'] }],
      });
    case 'rename':
      return change({ kind: 'modrdn', dn, newRdn: 'cn=renamed', deleteOldRdn: false });
    case 'delete':
      return change({ kind: 'delete', dn });
    default:
      return { kind: 'search', ...asked, base: dn, scope: 'base', attributes: ['1.1'] };
  }
}
