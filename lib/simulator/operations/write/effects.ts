import { DatasetBranch } from '@/lib/ldap/dataset/dataset-branch';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Change } from '@/lib/ldap/ldif/change';
import type { SimulatedServer } from '../../simulated-server';

export interface EntryEffect {
  readonly before: Entry | undefined;
  readonly after: Entry | undefined;
}

/** All that one request writes, the overlays' own changes included. The server sees it until the request ends. */
export class Effects {
  /** Undefined until something is written. */
  branch: DatasetBranch | undefined;
  /** A rename comes before all other writes. */
  renamed: Extract<Change, { kind: 'modrdn' }> | undefined;
  private readonly earlier = new Map<NormalDn, Entry | undefined>();
  private readonly tasks: (() => void)[] = [];

  get entries(): EntryEffect[] {
    return [...this.earlier].map(([dn, before]) => ({ before, after: this.branch?.get(dn) }));
  }

  put(server: SimulatedServer, entry: Entry): void {
    this.beforeWriting(server, entry.normalDn).put(entry);
  }

  remove(server: SimulatedServer, dn: NormalDn): void {
    this.beforeWriting(server, dn).remove(dn);
  }

  /** `moved` has the entry and its descendants, each by its old DN. */
  rename(server: SimulatedServer, change: Effects['renamed'], moved: ReadonlyMap<NormalDn, Entry>): void {
    this.renamed = change;
    for (const [from, entry] of moved) this.branchOf(server).move(from, entry);
  }

  /** For what slapd does in the background, after it has answered. */
  defer(task: () => void): void {
    this.tasks.push(task);
  }

  runDeferred(): void {
    for (const task of this.tasks.splice(0)) task();
  }

  private beforeWriting(server: SimulatedServer, dn: NormalDn): DatasetBranch {
    if (!this.earlier.has(dn)) this.earlier.set(dn, server.dataset.get(dn));
    return this.branchOf(server);
  }

  private branchOf(server: SimulatedServer): DatasetBranch {
    if (server.dataset !== this.branch) server.dataset = this.branch = new DatasetBranch(server.dataset);
    return this.branch;
  }
}
