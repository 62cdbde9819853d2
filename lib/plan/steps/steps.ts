// The order in which a running server accepts the steps from one tree to another.
import { type AttributeName, isAttribute } from '@/lib/config/catalog/names';
import { GLOBAL_AND_FRONTEND } from '@/lib/config/meaning/inheritance';
import { sameTexts } from '@/lib/config/meaning/values';
import { SCHEMA_ATTRIBUTES, withDroppedDefinitions } from '../model/definitions';
import { superiorOf } from '../model/glue';
import type { ConfigNode } from '../model/tree';
import { isRemovable } from '../target/target';
import { securityResets, staleInheritedAttributes } from './inherited-settings';
import { type AttributeFilter, StepWriter } from './step-writer';

const isIndex: AttributeFilter = (name, node) => node.entryOf(name)?.live === 'reindex';
const isTls: AttributeFilter = (name, node) => node.entryOf(name)?.live === 'tls';
const isDefinition: AttributeFilter = (name) => isAttribute(name, ...SCHEMA_ATTRIBUTES);
const isLink: AttributeFilter = (name) => isAttribute(name, 'olcSubordinate', 'olcRelay');
const isOrdinary: AttributeFilter = (name, node) =>
  ![isIndex, isTls, isDefinition, isLink].some((is) => is(name, node));

/**
 * A subordinate or relay needs another database, which may come later in the order. So it is added last and
 * deleted first.
 */
function dependsOnAnotherDatabase(database: ConfigNode): boolean {
  return !!database.get('olcSubordinate') || database.is('relay');
}

/** Once the monitor is removed, slapd crashes when another database opens or closes. So it is added and removed last. */
function isMonitor(node: ConfigNode): boolean {
  return node.kind === 'database' && node.is('monitor');
}

class StepSequencer extends StepWriter {
  constructor(
    private readonly live: ConfigNode,
    private readonly target: ConfigNode,
  ) {
    super(live, target);
  }

  private addOrModify(wanted: ConfigNode): void {
    if (this.counterparts.has(wanted)) this.modify(wanted, isOrdinary);
    else this.add(wanted);
  }

  /** The topmost entries that the target lacks. */
  private unwanted(): ConfigNode[] {
    const wanted = new Set(this.counterparts.values());
    return this.state.all().filter((node) => !wanted.has(node) && node.parent && wanted.has(node.parent));
  }

  /** slapd can detach a subordinate from its superior only while both are unchanged, so this comes first. */
  private detachSubordinates(): void {
    const wantedFor = new Map([...this.counterparts].map(([wanted, node]) => [node, wanted]));
    const keepsSuffix = (node: ConfigNode): boolean =>
      sameTexts(node.items('olcSuffix'), wantedFor.get(node)?.items('olcSuffix'));
    const pairs = this.state.childrenOf('database').map((node) => [node, superiorOf(node)] as const);
    for (const [node, superior] of pairs) {
      const wanted = wantedFor.get(node);
      if (!superior || !wanted) continue;
      const stays =
        keepsSuffix(node) && keepsSuffix(superior) && superiorOf(wanted) === wantedFor.get(superior);
      if (!stays) this.set(node, [['olcSubordinate', []]]);
    }
  }

  private removeUnwanted(): void {
    const gone = this.unwanted().filter((node) => !isMonitor(node));
    const databases = gone.filter(({ kind }) => kind === 'database');
    // An overlay may write to another database, so all of them go before any database does.
    const overlays = databases
      .filter(isRemovable)
      .flatMap((node) => node.childrenOf('overlay').filter((each) => !each.is('glue')));
    const rest = gone.filter(({ kind }) => kind !== 'database');
    for (const node of [...rest, ...overlays].toReversed()) this.remove(node);
    for (const node of databases
      .toReversed()
      .sort((a, b) => +dependsOnAnotherDatabase(b) - +dependsOnAnotherDatabase(a)))
      this.remove(node);
  }

  /** New and changed definitions come first. One that is to be removed stays until nothing uses it. */
  private addDefinitions(wanted: ConfigNode): void {
    const node = this.counterparts.get(wanted);
    if (!node) return this.add(wanted);
    const changed = SCHEMA_ATTRIBUTES.filter((name) => !sameTexts(node.items(name), wanted.items(name)));
    this.set(
      node,
      changed.map((name) => [name, withDroppedDefinitions(node.items(name), wanted.items(name))]),
    );
  }

  private changeGlobal(): void {
    const { target, live } = this;
    const frontend = target.database('frontend');
    const differs = (node: ConfigNode | undefined, name: AttributeName): boolean =>
      !sameTexts(node?.origin?.items(name), node?.items(name));
    // slapd holds one value for both entries, and a change to either clears it.
    const lostBy = (changed: ConfigNode | undefined, other: ConfigNode | undefined): AttributeName[] =>
      GLOBAL_AND_FRONTEND.filter(
        (name) => differs(changed, name) && !differs(other, name) && other?.get(name),
      );
    this.modify(target, isTls);
    this.modify(target, isOrdinary);
    if (frontend) this.modify(frontend, isOrdinary, lostBy(target, frontend));
    this.modify(
      target,
      () => false,
      lostBy(frontend, target).filter((name) => !frontend?.get(name) && live.get(name)),
    );
  }

  private changeDatabase(wanted: ConfigNode): void {
    const node = this.counterparts.get(wanted);
    if (!node || wanted.is('frontend')) return;
    if (wanted.is('config')) return this.modify(wanted, isOrdinary);
    const zeros = securityResets(this.live, node, wanted);
    this.set(node, [['olcSecurity', [...node.items('olcSecurity'), ...zeros]]]);
    this.modify(wanted, isOrdinary, staleInheritedAttributes(this.live, wanted));
  }

  private changeDatabases(databases: readonly ConfigNode[]): void {
    const known = databases.filter((node) => this.counterparts.has(node));
    const added = databases.filter((node) => !known.includes(node) && !isMonitor(node));
    for (const node of known) this.changeDatabase(node);
    for (const node of added.filter((each) => !dependsOnAnotherDatabase(each))) this.add(node);
    // A subordinate would bring a glue overlay of its own, and removing two of them crashes slapd.
    for (const node of databases.flatMap(({ children }) => children))
      if (node.is('glue') && !this.counterparts.has(node)) this.add(node);
    for (const node of added.filter(dependsOnAnotherDatabase)) this.add(node);
    for (const node of known) this.modify(node, isLink);
  }

  private changeBelow(database: ConfigNode): void {
    for (const node of database.childrenOf('other')) this.addOrModify(node);
    this.reorder(database.childrenOf('overlay'));
    for (const overlay of database.childrenOf('overlay')) {
      this.addOrModify(overlay);
      this.reorder(overlay.childrenOf('other'));
      for (const node of overlay.children) this.addOrModify(node);
    }
  }

  writeAll(): void {
    const { target } = this;
    const holders = target.all().filter(({ kind }) => kind === 'global' || kind === 'schema');
    const databases = target.childrenOf('database');
    for (const node of target.childrenOf('modules')) this.addOrModify(node);
    for (const node of holders) this.addDefinitions(node);
    for (const node of target.childrenOf('backend')) this.addOrModify(node);
    this.changeGlobal();
    this.detachSubordinates();
    this.removeUnwanted();
    this.reorder(databases);
    this.changeDatabases(databases);
    for (const database of databases.filter((node) => this.counterparts.has(node)))
      this.changeBelow(database);
    for (const monitor of databases.filter((node) => !this.counterparts.has(node))) {
      this.add(monitor);
      this.changeBelow(monitor);
    }
    // Any write during a reindex freezes all clients, so these come as late as they can.
    for (const node of target.all()) this.modify(node, isIndex);
    for (const node of holders.toReversed()) this.modify(node, isDefinition);
    for (const monitor of this.unwanted()) this.remove(monitor);
  }
}

/** Both trees must have been loaded, and the entries of `target` must have their `origin` in `live`. */
export function stepsBetween(live: ConfigNode, target: ConfigNode): Pick<StepWriter, 'steps' | 'refusals'> {
  const sequencer = new StepSequencer(live, target);
  sequencer.writeAll();
  return sequencer;
}
