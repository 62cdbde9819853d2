// One server's entries, as the rootdn of each database writes to them. Only results are kept, so that it is quick.
import { valueAt } from '@/lib/base/memo';
import type { Config } from '@/lib/config/model/types';
import { Dataset } from '@/lib/ldap/dataset/dataset';
import { DatasetBranch } from '@/lib/ldap/dataset/dataset-branch';
import { type NormalDn, dnForms } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { withNamingValues } from '@/lib/ldap/entry-schema';
import { asWritten } from '@/lib/ldap/ldif/as-written';
import type { Change } from '@/lib/ldap/ldif/change';
import { type Requester, requesterOf } from './access/request';
import type { SimulatedConnection } from './connection';
import { noDatabase } from './operations/naming';
import { Operation, type OperationResult } from './operations/operation';
import { RESULT } from './operations/result-codes';
import { makeChange, readNewEntry } from './operations/write/change';
import { addToDatabase } from './operations/write/database-writes';
import { Effects } from './operations/write/effects';
import { readModification } from './operations/write/modifications';
import { stampedAsNew } from './operations/write/stamps';
import { throughServer } from './overlays/stack';
import { type SimulatedDatabase, SimulatedServer } from './simulated-server';

/** Whoever loads data has a connection that meets `security` and `require`. */
const SECURE: SimulatedConnection = {
  ssf: 256,
  tls_ssf: 256,
  sasl_ssf: 256,
  transport_ssf: 256,
  bind: 'sasl',
};
/** Stands in where a database has no rootdn. */
const LOCAL_ROOT = 'gidNumber=0+uidNumber=0,cn=peercred,cn=external,cn=auth' as NormalDn;

export class RootWriter {
  readonly server: SimulatedServer;
  readonly data: DatasetBranch;
  private readonly requesters = new Map<SimulatedDatabase | undefined, Map<string, Requester>>();
  private readonly hasOverlays: boolean;
  private readonly now = Date.now();

  /** A database of which `held` has no entry is empty. */
  constructor(
    config: Config,
    held = new Dataset(config.schema),
    private readonly options: { readonly recordsStamps?: boolean } = {},
  ) {
    this.data = new DatasetBranch(held);
    this.server = new SimulatedServer(config, this.data);
    this.hasOverlays = [this.server.frontend, ...this.server.databases].some(({ overlays }) =>
      overlays.all.some((hooks) => hooks.add),
    );
    for (const { suffixes } of this.server.databases)
      for (const top of suffixes) if (!held.get(top) && !this.holdsEntriesBelow(top)) this.data.remove(top);
  }

  /** As a client's request. */
  send(change: Change): OperationResult {
    const operation = this.startFor(change);
    return operation.run(() => makeChange(operation, change));
  }

  /** What `send` would answer. Nothing is written. */
  attempt(change: Change): OperationResult {
    const operation = this.startFor(change);
    operation.context.effects.branch = undefined;
    return operation.run(() => makeChange(operation, change));
  }

  /** Adds an entry of an export. It skips what only concerns a client, such as `readonly`, and leaves out what only slapd may write. */
  restore(given: Entry): OperationResult {
    const database = this.server.databaseOf(given.normalDn);
    const operation = this.start(database, 'add');
    return operation.run(() => {
      const attributes = given.attributes
        .filter(({ description }) => !description.type.noUserModification)
        .map(asWritten)
        .map(({ description, values }) =>
          readModification(operation, { attribute: description.name, values }, 'add'),
        );
      const admit = (): SimulatedDatabase =>
        database ?? noDatabase(operation, given.normalDn, RESULT.unwillingToPerform);
      throughServer('add', operation, { entry: { ...given, attributes } }, admit, addToDatabase);
      return { result: RESULT.success, reason: '' };
    });
  }

  /**
   * Frees what a new entry holds, since keeping a large file's values takes longer than checking them. `request`
   * gives its add again. Overlays may have changed the entry, or may soon read it, so under them it stays.
   */
  release(dn: NormalDn, request: () => Change | undefined): void {
    const database = this.server.databaseOf(dn);
    if (!database || this.hasOverlays) return;
    this.data.release(dn, () => {
      const change = request();
      if (change?.kind !== 'add') throw new Error(`The record of ${dn} no longer reads as an entry.`);
      const operation = this.start(database, 'add');
      const named = withNamingValues(readNewEntry(operation, change), this.server.schema);
      return stampedAsNew(operation, database, named).attributes;
    });
  }

  private holdsEntriesBelow(top: NormalDn): boolean {
    const { data, server } = this;
    const database = server.databaseOf(top);
    return (
      data.count(top, 'sub') > 0 &&
      data.walk(top, 'sub').some(({ normalDn }) => server.databaseOf(normalDn) === database)
    );
  }

  private startFor(change: Change): Operation {
    const dn = dnForms(change.dn, this.server.schema);
    const database = dn.ok ? this.server.databaseOf(dn.value.normal) : undefined;
    return this.start(database, change.kind === 'modrdn' ? 'rename' : change.kind);
  }

  private start(database: SimulatedDatabase | undefined, kind: string): Operation {
    const client = valueAt(
      valueAt(this.requesters, database, () => new Map<string, Requester>()),
      kind,
      () => ({ ...requesterOf(database?.rootDn ?? LOCAL_ROOT, SECURE), operation: kind, isPrivileged: true }),
    );
    // slapd takes nothing back when a request fails late, so the writes need no branch of their own.
    const effects = new Effects();
    effects.branch = this.data;
    const context = {
      client,
      now: this.now,
      effects,
      hints: new Map(),
      omitsStamps: !this.options.recordsStamps,
    };
    return new Operation(this.server, client, undefined, new Set(), context);
  }
}
