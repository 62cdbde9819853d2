// Joins the attributes of a branch that get the same into columns, and keeps the sensitive ones apart.
import { valueAt } from '@/lib/base/memo';
import { CONFIG_SUFFIX } from '@/lib/config/model/select';
import { isWithin } from '@/lib/ldap/dn/normal-dn';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { SENSITIVE_SETS, sensitiveSetOf } from '../../sensitive';
import type { AttributeKind } from '../survey/attribute-kinds';
import type { ReviewColumn } from '../types';
import type { BranchAttributes } from './branch-attributes';
import type { Branch } from './branches';

export interface Column {
  readonly shown: ReviewColumn;
  /** Lower for a graver one. */
  readonly rank: number;
  readonly kinds: readonly AttributeKind[];
}

interface Topic {
  readonly id: string;
  readonly label: string;
  readonly rank: number;
}

const CONFIGURATION: Topic = { id: 'config', label: 'Server configuration', rank: SENSITIVE_SETS.length };
const CHOSEN: Topic = { id: 'chosen', label: 'Named as sensitive', rank: SENSITIVE_SETS.length + 1 };
const ORDINARY: Topic = { id: 'other', label: 'Other attributes', rank: SENSITIVE_SETS.length + 2 };
const TOPICS = new Map(SENSITIVE_SETS.map((set, rank) => [set, { id: set.id, label: set.label, rank }]));
const PSEUDO_ATTRIBUTES: Partial<Record<string, string>> = {
  entry: 'the entries',
  children: 'entries below',
};
const NAMED = 3;

function topicOf(attribute: AttributeDescription, chosen: ReadonlySet<AttributeDescription>): Topic {
  const set = sensitiveSetOf(attribute.type);
  return (
    (set && TOPICS.get(set)) ?? ([...chosen].some(({ type }) => type === attribute.type) ? CHOSEN : ORDINARY)
  );
}

function isOrdinary(topic: Topic): boolean {
  return topic === ORDINARY;
}

/** Whether an attribute that only slapd writes may be alone in its column, which must then not say "write". */
export function mayStandAlone(
  attribute: AttributeDescription,
  chosen: ReadonlySet<AttributeDescription>,
): boolean {
  const topic = topicOf(attribute, chosen);
  return !isOrdinary(topic) && topic.id !== 'policy';
}

function labelOf(names: readonly string[]): string {
  const words = names.map((name) => PSEUDO_ATTRIBUTES[name] ?? name);
  return words.length > NAMED + 1
    ? `${words.slice(0, NAMED).join(', ')} and ${words.length - NAMED} more`
    : words.join(', ');
}

/** `contentOf` is equal for kinds whose cells are all the same. */
export function columnsOf(
  branch: Branch,
  { listed, allowed }: BranchAttributes,
  chosen: ReadonlySet<AttributeDescription>,
  kindOf: (attribute: AttributeDescription) => AttributeKind,
  contentOf: (kind: AttributeKind) => number,
): Column[] {
  const isConfig = isWithin(branch.normalDn, CONFIG_SUFFIX);
  const topics = new Map<Topic, Map<number, AttributeDescription[]>>();
  const contents = new Set(listed.map((attribute) => contentOf(kindOf(attribute))));
  const unusual = allowed.filter((each) => !contents.has(contentOf(kindOf(each))));
  for (const attribute of [...listed, ...unusual]) {
    const byContent = valueAt(
      topics,
      isConfig ? CONFIGURATION : topicOf(attribute, chosen),
      () => new Map<number, AttributeDescription[]>(),
    );
    valueAt(byContent, contentOf(kindOf(attribute)), () => []).push(attribute);
  }
  return [...topics].flatMap(([topic, byContent]) => {
    const sets = [...byContent.values()];
    const rest =
      sets.length === 1
        ? sets[0]
        : isOrdinary(topic)
          ? sets.reduce((a, b) => (b.length > a.length ? b : a))
          : undefined;
    return sets
      .sort((a, b) => Number(a === rest) - Number(b === rest))
      .map((attributes) => {
        const names = attributes.map(({ name }) => name);
        const own = labelOf(names);
        const whole =
          topic === CHOSEN
            ? own
            : isOrdinary(topic) && topics.size + sets.length === 2
              ? 'All attributes'
              : topic.label;
        const shown = {
          id: `${branch.normalDn}|${topic.id}${attributes === rest ? '' : `|${names.toSorted()[0]}`}`,
          branch: branch.dn,
          ...(branch.isWithoutTop && { isWithoutTop: true }),
          label:
            attributes === rest
              ? whole
              : isOrdinary(topic) || topic === CHOSEN
                ? own
                : `${topic.label}: ${own}`,
          attributes: names,
          isSensitive: !isOrdinary(topic),
        };
        return { shown, rank: topic.rank, kinds: [...new Set(attributes.map(kindOf))] };
      });
  });
}
