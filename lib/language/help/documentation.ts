import type { MarkupContent } from 'vscode-languageserver-types';
import { describeReleases } from '@/lib/config/catalog/catalog';
import type { CatalogEntry, DirectiveScope } from '@/lib/config/catalog/types';
import type { AttributeType, ObjectClass } from '@/lib/ldap/schema/types';
import { inlineCode, paragraphs, escapeMarkdown } from './markdown';

export interface Fact {
  readonly label: string;
  readonly value: string;
}

const SCOPES: Record<DirectiveScope, string> = {
  global: 'the whole server',
  'before-databases': 'the whole server; it must precede the databases',
  'global-or-database': 'its database, or all if it precedes them',
  database: 'its database',
  backend: 'all databases of its type',
  overlay: 'its overlay',
};

function facts(given: Record<string, string | false | undefined>): Fact[] {
  return Object.entries(given).flatMap(([label, value]) => (value ? [{ label, value }] : []));
}

function factList(list: readonly Fact[]): string {
  return list.map(({ label, value }) => `${label}: ${escapeMarkdown(value)}`).join('  \n');
}

export function directiveFacts(entry: CatalogEntry): Fact[] {
  return facts({
    Default: entry.default,
    'Applies to': SCOPES[entry.scope],
    'Part of': entry.owner.kind !== 'core' && `the ${entry.owner.name} ${entry.owner.kind}`,
    Releases: describeReleases(entry),
    'Ignored since': entry.ignoredSince,
    'Now named': entry.replacedBy,
    'In cn=config': entry.attribute,
  });
}

export function documentDirective(entry: CatalogEntry): MarkupContent {
  return paragraphs(
    inlineCode(`${entry.name} ${entry.usage}`),
    escapeMarkdown(entry.help),
    factList(directiveFacts(entry)),
  );
}

function namesOf(elements: readonly { name: string }[]): string {
  return elements.map(({ name }) => name).join(', ');
}

export function documentAttribute(type: AttributeType): MarkupContent {
  const list = facts({
    'Also named': type.names.slice(1).join(', '),
    'Subtype of': type.superior?.name,
    Values: `${type.syntax.name}${type.singleValue ? ', only one' : ''}`,
    Matching:
      namesOf([type.equality, type.ordering, type.substrings].filter((rule) => rule !== undefined)) || 'none',
    OID: type.oid,
  });
  const kind = type.operational ? 'operational attribute' : 'attribute';
  return paragraphs(
    `${inlineCode(type.name)} ${kind}`,
    type.description && escapeMarkdown(type.description),
    factList(list),
  );
}

export function documentClass(objectClass: ObjectClass): MarkupContent {
  const { name, kind, description, superiors, must, may, oid } = objectClass;
  const list = facts({
    Extends: namesOf(superiors),
    Requires: namesOf(must),
    Allows: namesOf(may),
    OID: oid,
  });
  return paragraphs(
    `${inlineCode(name)} ${kind} class`,
    description && escapeMarkdown(description),
    factList(list),
  );
}
