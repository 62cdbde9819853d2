import type { Level } from '@/lib/config/grammars/access/privileges';
import type { NormalDn, Scope } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { type Filter, filterItems } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import type { Requester } from '@/lib/simulator/access/request';
import type { ConnectionInput } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { type Place, placeOf } from '@/lib/simulator/trace';

/** An access check, at the line that decides it. */
export interface PlacedCheck extends Place {
  readonly isAllowed: boolean;
}

interface Search {
  readonly as: string;
  readonly connection: ConnectionInput | undefined;
  readonly base: NormalDn;
  readonly scope: Scope;
  readonly filter: Filter;
}

/** The access checks that one search makes on an entry. A trace has only the first of each kind. */
export class SearchChecks {
  private readonly requester: Requester;
  private readonly tested: readonly AttributeDescription[];
  private readonly itself: AttributeDescription;

  constructor(
    private readonly simulator: Simulator,
    private readonly search: Search,
  ) {
    const { schema } = simulator.server;
    this.requester = simulator.resolver.requester(search.as, search.connection, 'search');
    this.tested = filterItems(search.filter).flatMap(
      ({ attribute }) => schema.describe(attribute ?? '') ?? [],
    );
    this.itself = schema.builtIn('entry');
  }

  /** What the search would find if no rule stood in its way. */
  matching(): Entry[] {
    const { dataset, schema } = this.simulator.server;
    const matches = compileFilter(this.search.filter, schema);
    return dataset.walk(this.search.base, this.search.scope).filter((entry) => matches(entry));
  }

  check(entry: Entry, attribute: AttributeDescription, level: Level, value?: Value): PlacedCheck {
    const { server } = this.simulator;
    const request = { requester: this.requester, entry, attribute, value };
    const decision = decideAccess(server.accessDatabaseOf(entry.normalDn), request);
    return { ...placeOf(server.config, decision.span), isAllowed: decision.allows(level) === true };
  }

  toReturn(entry: Entry): PlacedCheck[] {
    return [
      this.check(entry, this.itself, 'read'),
      ...this.tested.map((each) => this.check(entry, each, 'search')),
    ];
  }

  /** For a search that slapd makes to map a login. */
  toAuthenticate(entry: Entry): PlacedCheck[] {
    const base = this.simulator.server.dataset.get(this.search.base) ?? entry;
    return [
      this.check(base, this.itself, 'auth'),
      ...this.tested.map((each) => this.check(entry, each, 'auth')),
    ];
  }
}
