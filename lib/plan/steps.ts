// The writes that take a running server from one tree to another, in an order that it accepts.
import { isAtLeast } from '@/lib/config/release';
import { listed } from '@/lib/policy/access/describe';
import { SCHEMA_ATTRIBUTES } from './definitions';
import { flagsOfChanges, flagsOfEntry } from './flags';
import {
  INHERITED,
  SHARED,
  globalItems,
  globalLimits,
  limitsSetBy,
  meansTheSame,
  securityOf,
} from './meaning';
import { attributeNames, commonPositions } from './pairing';
import { isRemovable } from './target';
import { type ConfigNode, type Item, sameItems, textOf } from './tree';
import type { Refusal, Step, Write } from './types';
import { passage, valueChanges } from './value-changes';
import { describeChange, describeEntry, placeOf, settingName } from './wording';

type Chooser = (name: string, node: ConfigNode) => boolean;

const isIndex: Chooser = (name, node) => node.entryOf(name)?.live === 'reindex';
const isTls: Chooser = (name, node) => node.entryOf(name)?.live === 'tls';
const isDefinition: Chooser = (name) => SCHEMA_ATTRIBUTES.includes(name);
const isOrdinary: Chooser = (name, node) => ![isIndex, isTls, isDefinition].some((is) => is(name, node));

function variantOf(node: ConfigNode): ConfigNode {
  return Object.assign(node.copy(), { parent: node.parent });
}

function modifies(from: ConfigNode, to: ConfigNode): Write[] {
  const between = passage(from, to);
  const stages = between
    ? [valueChanges(from, between), valueChanges(between, to)]
    : [valueChanges(from, to)];
  return stages
    .filter((changes) => changes.length > 0)
    .map((changes) => ({ kind: 'modify', dn: from.dn, changes }));
}

/** These need a database that may come later in the order, so they are added last and deleted first. */
function leansOnAnother(database: ConfigNode): boolean {
  return !!database.get('olcSubordinate') || database.is('relay');
}

class StepWriter {
  readonly steps: Step[] = [];
  readonly refusals: Refusal[] = [];
  /** The server as the steps so far leave it. */
  private readonly now: ConfigNode;
  /** For each entry of the target, the one in `now`. */
  private readonly current = new Map<ConfigNode, ConfigNode>();

  constructor(
    private readonly live: ConfigNode,
    private readonly target: ConfigNode,
  ) {
    this.now = live.clone();
    const byOrigin = new Map(this.now.all().map((node) => [node.origin, node]));
    for (const node of target.all()) {
      const known = node.origin && byOrigin.get(node.origin);
      if (known) this.current.set(node, known);
    }
  }

  private push(step: Step): void {
    this.steps.push(step.flags.includes('irreversible') ? { ...step, undo: [] } : step);
  }

  private write(node: ConfigNode, to: ConfigNode, rewritten: readonly string[] = []): void {
    const changes = valueChanges(node, to, rewritten);
    if (changes.length === 0) return;
    const { phrases, details } = describeChange(node, to);
    const names = (): string => listed(rewritten.map((name) => settingName(node, name)));
    this.push({
      summary: `In ${placeOf(node)}, ${phrases || `make slapd take up the global change of ${names()}`}.`,
      details,
      flags: flagsOfChanges(to, changes),
      write: { kind: 'modify', dn: node.dn, changes },
      undo: modifies(to, node),
    });
    node.attributes = to.attributes;
  }

  private change(node: ConfigNode, to: ConfigNode, rewritten?: readonly string[]): void {
    const between = passage(node, to);
    if (between) this.write(node, between);
    this.write(node, to, rewritten);
  }

  private modify(wanted: ConfigNode, chooses: Chooser, rewritten?: readonly string[]): void {
    const node = this.current.get(wanted);
    if (!node) return;
    const to = variantOf(node);
    for (const name of attributeNames(wanted, node))
      if (chooses(name, node)) to.set(name, wanted.items(name));
    this.change(node, to, rewritten);
  }

  private canRemove(node: ConfigNode): boolean {
    return isRemovable(node) && isAtLeast(node.release, '2.5');
  }

  private add(wanted: ConfigNode): void {
    const parent = wanted.parent && this.current.get(wanted.parent);
    if (!parent) return;
    const siblings = wanted.siblings();
    const before = siblings.slice(0, siblings.indexOf(wanted)).findLast((each) => this.current.has(each));
    const anchor = before && this.current.get(before);
    const node = wanted.copy();
    parent.insert(node, anchor ? anchor.siblings().indexOf(anchor) + 1 : 0);
    this.current.set(wanted, node);
    if (node.kind === 'other' && node.siblings().at(-1) !== node)
      this.refuse(`A running slapd can add ${placeOf(node)} only after the others.`);
    const isFinal =
      !this.canRemove(node) || wanted.childrenOf('other').some((child) => !this.canRemove(child));
    const details = describeEntry(node, '+');
    this.push({
      summary: `Add ${placeOf(node)}.`,
      details:
        node.kind === 'schema'
          ? details.map((line) => line.replace(/ (DESC|SUP|EQUALITY|SYNTAX) .*/, ' … )'))
          : details,
      flags: [...(isFinal ? (['irreversible'] as const) : []), ...flagsOfEntry(node)],
      write: { kind: 'add', ...node.toEntry() },
      undo: [{ kind: 'delete', dn: node.dn }],
    });
    for (const child of wanted.childrenOf('other')) this.add(child);
  }

  private refuse(message: string): void {
    this.refusals.push({
      kind: 'not-live',
      message: `${message} Stop slapd and change its configuration offline.`,
    });
  }

  private remove(node: ConfigNode): void {
    if (!this.canRemove(node)) {
      this.refuse(`OpenLDAP ${node.release} cannot remove ${placeOf(node)} while it runs.`);
      return node.remove();
    }
    for (const child of node.children.toReversed()) this.remove(child);
    // Its superior would go on searching it.
    if (node.get('olcSubordinate')) {
      const detached = variantOf(node);
      detached.set('olcSubordinate', []);
      this.change(node, detached);
    }
    const keepsFiles = node.get('olcDbDirectory') ? ' Its files stay.' : '';
    this.push({
      summary: `Remove ${placeOf(node)}.${keepsFiles}`,
      details: describeEntry(node, '-'),
      flags: flagsOfEntry(node),
      write: { kind: 'delete', dn: node.dn },
      undo: [{ kind: 'add', ...node.toEntry() }],
    });
    node.remove();
  }

  private removeUnwanted(): void {
    const wanted = new Set(this.current.values());
    const gone = this.now.all().filter((node) => !wanted.has(node) && node.parent && wanted.has(node.parent));
    const databases = gone.filter(({ kind }) => kind === 'database');
    // An overlay may write to another database, so all of them go before any database does.
    const overlays = databases
      .filter((node) => this.canRemove(node))
      .flatMap((node) => node.childrenOf('overlay'));
    const rest = gone.filter(({ kind }) => kind !== 'database');
    for (const node of [...rest, ...overlays].toReversed()) this.remove(node);
    for (const node of databases.toReversed().sort((a, b) => +leansOnAnother(b) - +leansOnAnother(a)))
      this.remove(node);
  }

  private reorder(wanted: readonly ConfigNode[]): void {
    const order = wanted.flatMap((node) => this.current.get(node) ?? []);
    const settled = new Set(commonPositions(order[0]?.siblings() ?? [], order).map(([, at]) => at));
    for (const [at, node] of order.entries()) {
      if (settled.has(at)) continue;
      const { dn, rdn, parent } = node;
      node.remove();
      const previous = order[at - 1];
      parent?.insert(node, previous ? previous.siblings().indexOf(previous) + 1 : 0);
      if (node.rdn === rdn) continue;
      if (node.kind === 'other') this.refuse(`A running slapd cannot move ${placeOf(node)}.`);
      const name = previous && (node.kind === 'overlay' ? previous.name : placeOf(previous));
      this.push({
        summary: `Move ${placeOf(node)} ${name ? `after ${name}` : 'to the top'}.`,
        details: [],
        flags: [],
        write: { kind: 'rename', dn, newRdn: node.rdn },
        undo: [{ kind: 'rename', dn: node.dn, newRdn: rdn }],
      });
    }
  }

  private addOrModify(wanted: ConfigNode, chooses: Chooser = isOrdinary): void {
    if (this.current.has(wanted)) this.modify(wanted, chooses);
    else this.add(wanted);
  }

  /** New and changed definitions come first. One that goes stays until nothing uses it. */
  private addDefinitions(wanted: ConfigNode): void {
    const node = this.current.get(wanted);
    if (!node) return this.add(wanted);
    const oidAndName = (item: Item): string[] =>
      /^\s*\(\s*(\S+)(?:\s+NAME[\s(]+'([^']+)')?/i
        .exec(textOf(item).toLowerCase())
        ?.slice(1)
        .filter(Boolean) ?? [];
    const to = variantOf(node);
    for (const name of SCHEMA_ATTRIBUTES.filter((each) => !sameItems(node.items(each), wanted.items(each)))) {
      const items = [...wanted.items(name)];
      const taken = new Set(items.flatMap((item) => [textOf(item), ...oidAndName(item)]));
      for (const [at, item] of node.items(name).entries())
        if (![textOf(item), ...oidAndName(item)].some((key) => taken.has(key))) items.splice(at, 0, item);
      to.set(name, items);
    }
    this.change(node, to);
  }

  private changeGlobal(): void {
    const { target, live } = this;
    const frontend = target.database('frontend');
    const differs = (node: ConfigNode | undefined, name: string): boolean =>
      !sameItems(node?.origin?.items(name), node?.items(name));
    // slapd holds one value for both entries, and a change to either clears it.
    const lostBy = (changed: ConfigNode | undefined, other: ConfigNode | undefined): string[] =>
      SHARED.filter((name) => differs(changed, name) && !differs(other, name) && other?.get(name));
    this.modify(target, isTls);
    this.modify(target, isOrdinary);
    if (frontend) this.modify(frontend, isOrdinary, lostBy(target, frontend));
    this.modify(
      target,
      () => false,
      lostBy(frontend, target).filter((name) => !frontend?.get(name) && live.get(name)),
    );
  }

  /** What a database copied from the global settings and no longer should have. */
  private staleCopies(wanted: ConfigNode): string[] {
    const [before, after] = [globalLimits(this.live), globalLimits(this.target)];
    const changed = (Object.keys(after) as (keyof typeof after)[]).filter(
      (key) => before[key] !== after[key],
    );
    const leans = (item: Item, family = ''): boolean =>
      changed.some((key) => key.startsWith(family) && !(key in limitsSetBy([item])));
    const lost = (name: string): boolean => {
      const [old, now] = [globalItems(this.live, name), globalItems(this.target, name)];
      return !meansTheSame(name, [...old, ...now], now, this.target);
    };
    return [
      ...(wanted.items('olcLimits').some((item) => leans(item)) ? ['olcLimits'] : []),
      ...(wanted.items('olcSizeLimit').some((item) => leans(item, 'size')) ? ['olcSizeLimit'] : []),
      ...(wanted.items('olcTimeLimit').some((item) => leans(item, 'time')) ? ['olcTimeLimit'] : []),
      ...INHERITED.filter((name) => /^olcRe/.test(name) && lost(name)),
    ];
  }

  private changeDatabase(wanted: ConfigNode): void {
    const node = this.current.get(wanted);
    if (!node || wanted.is('frontend')) return;
    if (wanted.is('config')) return this.modify(wanted, isOrdinary);
    const [before, after] = [this.live, this.target].map((root) =>
      securityOf(globalItems(root, 'olcSecurity')),
    );
    const own = securityOf([...node.items('olcSecurity'), ...wanted.items('olcSecurity')]);
    const stale = [...(before ?? [])].filter(
      ([factor, strength]) => after?.get(factor) !== strength && !own.has(factor),
    );
    if (stale.length > 0) {
      const to = variantOf(node);
      to.set('olcSecurity', [
        ...node.items('olcSecurity'),
        ...stale.map(([factor]) => ({ value: `${factor}=0` })),
      ]);
      this.write(node, to);
    }
    this.modify(wanted, isOrdinary, this.staleCopies(wanted));
  }

  writeAll(): void {
    const { target } = this;
    const holders = target.all().filter(({ kind }) => kind === 'global' || kind === 'schema');
    const databases = target.childrenOf('database');
    for (const node of target.childrenOf('modules')) this.addOrModify(node);
    for (const node of holders) this.addDefinitions(node);
    for (const node of target.childrenOf('backend')) this.addOrModify(node);
    this.changeGlobal();
    this.removeUnwanted();
    this.reorder(databases);
    const added = databases.filter((node) => !this.current.has(node));
    const joinsNew = (node: ConfigNode): boolean => added.length > 0 && leansOnAnother(node);
    const known = databases.filter((node) => this.current.has(node));
    for (const node of known.filter((each) => !joinsNew(each))) this.changeDatabase(node);
    for (const node of added.sort((a, b) => +leansOnAnother(a) - +leansOnAnother(b))) this.add(node);
    for (const node of known.filter(joinsNew)) this.changeDatabase(node);
    for (const database of databases) {
      for (const node of database.childrenOf('other')) this.addOrModify(node);
      this.reorder(database.childrenOf('overlay'));
      for (const overlay of database.childrenOf('overlay')) {
        this.addOrModify(overlay);
        this.reorder(overlay.childrenOf('other'));
        for (const node of overlay.children) this.addOrModify(node);
      }
    }
    // Any write during a reindex freezes all clients, so these come as late as they can.
    for (const node of target.all()) this.modify(node, isIndex);
    for (const node of holders.toReversed()) this.modify(node, isDefinition);
  }
}

/** Both trees must have been loaded, and the entries of `target` must name their origins in `live`. */
export function stepsBetween(live: ConfigNode, target: ConfigNode): Pick<StepWriter, 'steps' | 'refusals'> {
  const writer = new StepWriter(live, target);
  writer.writeAll();
  return writer;
}
