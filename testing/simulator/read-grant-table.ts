// Expands a review's table again, from its JSON alone, by the reading rule that `Grant` states.
import { conditionId } from '@/lib/analysis/review/grants/words/relation-words';
import { targetOf } from '@/lib/analysis/review/grants/words/entry-words';
import type { EntrySelection, Grant, GrantTable, ReviewColumn } from '@/lib/analysis/review/grants/types';
import { memoize } from '@/lib/base/memo';
import { type NormalDn, isWithin } from '@/lib/ldap/dn/normal-dn';
import { type TargetEntry, requesterOf } from '@/lib/simulator/access/request';
import type { Simulator } from '@/lib/simulator/simulator';

export interface TableQuestion {
  readonly as: NormalDn;
  readonly entry: TargetEntry;
  readonly attribute: string;
  /** A position in the table's connections. */
  readonly connection: number;
  /** As in a grant's `values`. */
  readonly value: string;
}

export class TableReader {
  private readonly normal = memoize((dn: string) => this.simulator.resolver.dn('dn', dn));
  private readonly grantsIn = memoize((column: string) =>
    this.table.grants.filter((grant) => grant.column === column),
  );
  private readonly rowOf = memoize((id: string) => this.table.rows.find((row) => row.id === id));

  private readonly columnsAt = memoize((dn: NormalDn): ReviewColumn[] => {
    const { server } = this.simulator;
    const above = this.table.columns.filter(({ branch, isWithoutTop }) => {
      const top = this.normal(branch);
      return top === dn
        ? !isWithoutTop
        : isWithin(dn, top) && server.databaseOf(top) === server.databaseOf(dn);
    });
    const deepest = Math.max(...above.map(({ branch }) => this.normal(branch).length));
    return above.filter(({ branch }) => this.normal(branch).length === deepest);
  });

  constructor(
    private readonly simulator: Simulator,
    private readonly table: GrantTable,
  ) {}

  columnOf(entry: TargetEntry, attribute: string): ReviewColumn | undefined {
    return this.columnsAt(entry.normalDn).find(({ attributes }) => attributes.includes(attribute));
  }

  /** The identity's own rights, without those by acting as. */
  grantsFor(question: TableQuestion): Grant[] {
    const there = this.grantsThere(question).filter(({ isByActingAs }) => !isByActingAs);
    const related = there.filter(({ row }) =>
      this.rowOf(row)?.relations?.every((id) => this.meets(question, id)),
    );
    const first = related.filter(({ yieldsTo = [] }) => !related.some(({ row }) => yieldsTo.includes(row)));
    if (related.length > 0) return first;
    if (question.as === '') return there.filter(({ row }) => row === 'anonymous');
    const listing = there.filter(({ row }) => this.lists(this.rowOf(row)?.identities, question.as));
    return listing.length > 0 ? listing : there.filter(({ row }) => row === 'users');
  }

  actingGrantsFor(question: TableQuestion): Grant[] {
    return this.grantsThere(question).filter(
      ({ isByActingAs, row }) => isByActingAs && this.lists(this.rowOf(row)?.identities, question.as),
    );
  }

  private grantsThere({ as, entry, attribute, connection, value }: TableQuestion): Grant[] {
    return this.grantsIn(this.columnOf(entry, attribute)?.id ?? '').filter(
      ({ connections, values, identities, except, entries }) =>
        (connections?.includes(connection) ?? true) &&
        (values?.includes(value) ?? true) &&
        (!identities || this.lists(identities, as)) &&
        !this.lists(except, as) &&
        (!entries || this.selects(entries, entry) !== !!entries.isInverted),
    );
  }

  private lists(dns: readonly string[] | undefined, dn: NormalDn): boolean {
    return !!dns?.some((each) => this.normal(each) === dn);
  }

  private selects({ dns, subtrees = [], target }: EntrySelection, entry: TargetEntry): boolean {
    const { rules } = this.simulator.server.accessDatabaseOf(entry.normalDn);
    if (target)
      return rules.all.some(
        (rule) =>
          JSON.stringify(targetOf(rule)) === JSON.stringify(target) && rule.coversEntry(entry) === true,
      );
    return (
      this.lists(dns, entry.normalDn) || subtrees.some((top) => isWithin(entry.normalDn, this.normal(top)))
    );
  }

  /** A condition means what it does in a rule for this entry and attribute. */
  private meets({ as, entry, attribute: name }: TableQuestion, id: string): boolean {
    const { server, resolver } = this.simulator;
    const request = {
      requester: requesterOf(as),
      entry,
      attribute: resolver.attribute(name),
      value: undefined,
    };
    return server
      .accessDatabaseOf(entry.normalDn)
      .rules.all.filter(
        (rule) => rule.coversEntry(entry) !== false && rule.coversAttribute(request.attribute) !== false,
      )
      .flatMap(({ clauses }) =>
        clauses.flatMap(({ conditions, source }) =>
          conditions.filter(
            ({ condition }) => !source.ownValueOnly || condition.kind !== 'dnattr' || condition.real,
          ),
        ),
      )
      .some(({ condition, test }) => {
        if (conditionId(condition) !== id.replace(/\?$/, '')) return false;
        const truth = test(request);
        return id.endsWith('?') ? typeof truth !== 'boolean' : truth === true;
      });
  }
}
