// The indexes that no logged filter needs.
import { hasSetting, settingsOf } from '@/lib/config/model/settings';
import type { Setting } from '@/lib/config/model/types';
import { type Filter, filterItems } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { parseLdapUrl } from '@/lib/ldap/url';
import { IS_REFERRAL, indexFor, kindNeededBy } from '@/lib/simulator/operations/search/configured-indexes';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { placeOf } from '@/lib/simulator/trace';
import type { UnusedIndex } from './types';

/** What overlays search by without being told to. */
const SEARCHED_BY_OVERLAY: Readonly<Record<string, readonly string[]>> = {
  syncprov: ['entryCSN', 'entryUUID', 'reqStart', 'reqEnd', 'reqResult', 'reqDN'],
  memberof: ['member', 'memberOf'],
  nestgroup: ['member', 'memberOf'],
  dynlist: ['member'],
};
const KINDS = /^(?:eq|pres|approx|sub)/;

function filterOfUrl(text: string): string {
  const url = parseLdapUrl(text);
  return (url.ok && url.value.filter) || '';
}

/** slapd does not log the searches that it makes by itself. */
function internalUserOf(
  { section, server }: SimulatedDatabase,
  { type }: AttributeDescription,
  urls: string,
): string | undefined {
  const names = new Set(type.names.map((name) => name.toLowerCase()));
  const isIn = (text: string): boolean =>
    text
      .toLowerCase()
      .split(/[^\w-]+/)
      .some((word) => names.has(word));
  const mentions = (settings: readonly Setting[]): boolean =>
    settings.some(({ directive }) => isIn(directive.rest.value));
  const overlay = section.overlays.find(
    ({ name, settings }) =>
      SEARCHED_BY_OVERLAY[name]?.includes(type.name) ||
      (name !== 'constraint' && name !== 'ppolicy' && mentions(settings)),
  );
  if (overlay) return `the overlay ${overlay.name}`;
  if (/^entry(?:CSN|UUID)$/.test(type.name) && hasSetting(section, 'syncrepl')) return 'replication';
  if (type.name === 'reqStart') return "the accesslog's purge";
  const mappings = settingsOf(server.config.global, 'authz-regexp').flatMap(
    ({ directive }) => directive.args,
  );
  if (mappings.some(({ value }) => isIn(filterOfUrl(value)))) return 'authz-regexp';
  return isIn(urls) ? 'a dynamic group or an authzTo rule' : undefined;
}

export function unusedIndexes(database: SimulatedDatabase, filters: readonly Filter[]): UnusedIndex[] {
  const { config, schema, dataset } = database.server;
  const used = new Set(
    [IS_REFERRAL, ...filters].flatMap(filterItems).map((item) => {
      const kind = kindNeededBy(item, schema.describe(item.attribute ?? '')?.type);
      return `${indexFor(database, item)?.attribute.name} ${kind}`;
    }),
  );
  const urls = dataset.entries
    .flatMap(({ attributes }) =>
      attributes.filter(({ description }) => /^(?:memberURL|labeledURI|authz)/.test(description.name)),
    )
    .flatMap(({ values }) => values.map((value) => filterOfUrl(String(value))))
    .join(' ');
  return settingsOf(database.section, 'index').flatMap(({ value, directive }) =>
    value.attributes.flatMap((attribute) => {
      const kinds = value.kinds.filter(
        (kind) => KINDS.test(kind) && !used.has(`${attribute.name} ${KINDS.exec(kind)?.[0]}`),
      );
      if (kinds.length === 0) return [];
      const neededBy = internalUserOf(database, attribute, urls);
      return { ...placeOf(config, directive.span), attribute: attribute.name, kinds, neededBy };
    }),
  );
}
