// Records single steps, each with its undo, and tracks the server's state after them.
import { commonPositions } from '@/lib/base/common-positions';
import { listed } from '@/lib/base/sentence';
import type { AnyAttributeName } from '@/lib/config/catalog/names';
import { attributesOfNodes } from '../model/pairing';
import type { ConfigNode } from '../model/tree';
import { describeChange, describeEntry, describeNode, settingName } from '../render/wording';
import { keepDefaults } from '../target/removal';
import { isRemovable } from '../target/target';
import type { Refusal, Step, StepFlag, Write } from '../types';
import { flagsOfChanges, flagsOfEntry, isIrreversible } from './flags';
import { type Stage, type AttributeValues, stagesBefore, stagesOfRemoval, copyWithValues } from './stages';
import { valueChanges } from './value-changes';

export type AttributeFilter = (name: AnyAttributeName, node: ConfigNode) => boolean;

function modifyWrites(from: ConfigNode, stages: readonly Stage[]): Write[] {
  return stages
    .map(({ to, rewritten }, at) => valueChanges(stages[at - 1]?.to ?? from, to, rewritten))
    .filter((changes) => changes.length > 0)
    .map((changes) => ({ kind: 'modify', dn: from.dn, changes }));
}

/** The entry after an undo: its earlier values, except for those that are irreversible. */
function entryAfterUndo(from: ConfigNode, to: ConfigNode): ConfigNode {
  const back = copyWithValues(from);
  for (const name of attributesOfNodes(to).filter((each) => isIrreversible(from, each)))
    back.set(name, to.items(name));
  keepDefaults(to, back);
  return back;
}

export class StepWriter {
  readonly steps: Step[] = [];
  readonly refusals: Refusal[] = [];
  /** The server as the steps so far leave it. */
  readonly state: ConfigNode;
  /** For each entry of the target, the one in `state`. */
  readonly counterparts = new Map<ConfigNode, ConfigNode>();

  constructor(live: ConfigNode, target: ConfigNode) {
    this.state = live.clone();
    const byOrigin = new Map(this.state.all().map((node) => [node.origin, node]));
    for (const node of target.all()) {
      const known = node.origin && byOrigin.get(node.origin);
      if (known) this.counterparts.set(node, known);
    }
  }

  private refuse(message: string): void {
    this.refusals.push({
      kind: 'not-live',
      message: `${message} Stop slapd and change its configuration offline.`,
    });
  }

  private write(node: ConfigNode, { to, rewritten = [], purpose }: Stage): void {
    const changes = valueChanges(node, to, rewritten);
    if (changes.length === 0) return;
    const { phrases, details } = describeChange(node, to);
    const names = (): string => listed(rewritten.map((name) => settingName(node, name)));
    const back = entryAfterUndo(node, to);
    const undo = modifyWrites(to, [...stagesBefore(to, back), { to: back }]);
    this.steps.push({
      summary: `In ${describeNode(node)}, ${purpose ?? (phrases || `make slapd take up the global change of ${names()}`)}.`,
      details,
      flags: flagsOfChanges(node, to, changes, undo),
      write: { kind: 'modify', dn: node.dn, changes },
      undo,
    });
    node.attributes = to.attributes;
  }

  /** Gives an entry of `state` other values. `rewritten` names attributes to write although they stay the same. */
  set(node: ConfigNode, values: AttributeValues, rewritten?: readonly AnyAttributeName[]): void {
    const to = copyWithValues(node, values);
    for (const stage of [...stagesBefore(node, to), { to, rewritten }]) this.write(node, stage);
  }

  /** Gives the chosen attributes the values that the target has. */
  modify(wanted: ConfigNode, isChosen: AttributeFilter, rewritten?: readonly AnyAttributeName[]): void {
    const node = this.counterparts.get(wanted);
    if (!node) return;
    const names = attributesOfNodes(wanted, node).filter((name) => isChosen(name, node));
    this.set(
      node,
      names.map((name) => [name, wanted.items(name)]),
      rewritten,
    );
  }

  /** Adds an entry of the target, with the targets or the inner database that belong to it. */
  add(wanted: ConfigNode): void {
    const parent = wanted.parent && this.counterparts.get(wanted.parent);
    if (!parent) return;
    const siblings = wanted.siblings();
    const before = siblings
      .slice(0, siblings.indexOf(wanted))
      .findLast((each) => this.counterparts.has(each));
    const anchor = before && this.counterparts.get(before);
    const node = wanted.copy();
    parent.insert(node, anchor ? anchor.siblings().indexOf(anchor) + 1 : 0);
    this.counterparts.set(wanted, node);
    if (node.kind === 'other' && node.siblings().at(-1) !== node)
      this.refuse(`A running slapd can add ${describeNode(node)} only after the others.`);
    const isPermanent = ![node, ...wanted.childrenOf('other')].every(isRemovable);
    const details = describeEntry(node, '+');
    this.steps.push({
      summary: `Add ${describeNode(node)}.`,
      details:
        node.kind === 'schema'
          ? details.map((line) => line.replace(/ (DESC|SUP|EQUALITY|SYNTAX) .*/, ' … )'))
          : details,
      flags: [...(isPermanent ? (['irreversible'] as const) : []), ...flagsOfEntry(node)],
      write: { kind: 'add', ...node.toEntry() },
      undo: isPermanent
        ? []
        : [...modifyWrites(node, stagesOfRemoval(node)), { kind: 'delete', dn: node.dn }],
    });
    for (const child of wanted.childrenOf('other')) this.add(child);
  }

  /** Removes an entry of `state`, with all below it. */
  remove(node: ConfigNode): void {
    if (!isRemovable(node)) {
      this.refuse(`OpenLDAP ${node.release} cannot remove ${describeNode(node)} while it runs.`);
      return node.remove();
    }
    for (const child of node.children.toReversed()) this.remove(child);
    const details = describeEntry(node, '-');
    for (const stage of stagesOfRemoval(node)) this.write(node, stage);
    const untilRestart: StepFlag[] =
      node.kind === 'database' && node.is('monitor') ? ['irreversible', 'restart'] : [];
    this.steps.push({
      summary: `Remove ${describeNode(node)}.${node.get('olcDbDirectory') ? ' Its files stay.' : ''}`,
      details,
      flags: [
        ...(node.get('olcDbDirectory') ? (['harmful'] as const) : []),
        ...untilRestart,
        ...flagsOfEntry(node),
      ],
      write: { kind: 'delete', dn: node.dn },
      undo: untilRestart.length > 0 ? [] : [{ kind: 'add', ...node.toEntry() }],
    });
    node.remove();
  }

  /** Moves the existing entries among these siblings into the target's order, with the fewest renames. */
  reorder(wanted: readonly ConfigNode[]): void {
    const order = wanted.flatMap((node) => this.counterparts.get(node) ?? []);
    const unmoved = new Set(commonPositions(order[0]?.siblings() ?? [], order).map(([, at]) => at));
    for (const [at, node] of order.entries()) {
      if (unmoved.has(at)) continue;
      const { dn, rdn, parent } = node;
      node.remove();
      const previous = order[at - 1];
      parent?.insert(node, previous ? previous.siblings().indexOf(previous) + 1 : 0);
      if (node.rdn === rdn) continue;
      if (node.kind === 'other') this.refuse(`A running slapd cannot move ${describeNode(node)}.`);
      const name = previous && (node.kind === 'overlay' ? previous.name : describeNode(previous));
      this.steps.push({
        summary: `Move ${describeNode(node)} ${name ? `after ${name}` : 'to the top'}.`,
        details: [],
        flags: [],
        write: { kind: 'rename', dn, newRdn: node.rdn },
        undo: [{ kind: 'rename', dn: node.dn, newRdn: rdn }],
      });
    }
  }
}
