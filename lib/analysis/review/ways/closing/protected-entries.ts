// The entries that a closing edit takes out of a clause's reach, the fewest first.
import { holdsUrls } from '@/lib/config/grammars/access/group';
import type { NormalDn, Scope } from '@/lib/ldap/dn/normal-dn';
import type { Filter } from '@/lib/ldap/filter/filter';
import { SCOPE_STYLES } from '../../../tighten/rules';
import { shortName } from '../describe';
import type { TrustIndex } from '../trusts/trust-index';
import { conditionOf } from '../trusts/trusts';
import type { Link } from '../search/search';
import { type PassedCheck, effectiveDn } from '../search/steps';

/** The entries on which a clause is to allow no write. Without a field, that is all of its rule's. */
export interface Protected {
  /** Follows the attribute's name, such as "of the members of cn=admins". */
  readonly words: string;
  readonly dn?: NormalDn;
  readonly filter?: Filter;
  /** A condition that holds on just these entries. */
  readonly condition?: string;
}

const MAX_LISTED_ENTRIES = 10;

export function inScopeFilter(dn: NormalDn, scope: Scope): Filter {
  return scope === 'base'
    ? { kind: 'equality', attribute: 'entryDN', value: dn }
    : {
        kind: 'extensible',
        attribute: 'entryDN',
        rule: SCOPE_STYLES[scope][1],
        dnAttributes: false,
        value: dn,
      };
}

/** All who match the trust that a link aims at, now and later if that can be said. */
function holdersOf(index: TrustIndex, { aim }: Link): Protected[] {
  if (!aim || aim.leaves) return [];
  const { trust } = aim;
  const condition = conditionOf(trust);
  const found: Protected[] = [];
  if (condition?.kind === 'group' && typeof condition.dn === 'string') {
    const words = `of the members of ${shortName(index, condition.dn)}`;
    const urls = index.readings.dynamicGroups.find((group) => group.trust === trust)?.urls ?? [];
    const filters = urls.flatMap(({ filter }) => filter ?? []);
    if (!holdsUrls(condition.attribute.type))
      found.push({ words, condition: `set=this & [${condition.dn}]/${condition.attribute.name}` });
    else found.push({ words, filter: filters.length > 1 ? { kind: 'or', filters } : filters[0] });
  }
  if (condition?.kind === 'set' && trust.kind === 'identity')
    found.push({
      words: 'of those whom the set admits',
      condition: `set=${condition.expression.source.replace(/(?<![\w/>-])user(?![^[]*\])\b/g, 'this')}`,
    });
  if (
    condition?.kind === 'dn' &&
    typeof condition.dn === 'string' &&
    condition.scope in SCOPE_STYLES &&
    condition.scope !== 'base'
  )
    found.push({
      words: `under ${shortName(index, condition.dn)}`,
      filter: inScopeFilter(condition.dn, condition.scope as Scope),
    });
  const dns = [...index.holders.of(trust)]
    .filter((identity) => index.identities.meansOf(identity))
    .map((identity) => index.population.dnOf(identity));
  const [only] = dns;
  if (only !== undefined && dns.length === 1) found.push({ words: `of ${shortName(index, only)}`, dn: only });
  else if (dns.length > 1 && dns.length <= MAX_LISTED_ENTRIES)
    found.push({
      words: `of the ${dns.length} identities that have these rights today`,
      filter: { kind: 'or', filters: dns.map((dn) => inScopeFilter(dn, 'base')) },
    });
  return found;
}

export function protectedBy(index: TrustIndex, link: Link, { dn, attribute }: PassedCheck): Protected[] {
  const anywhere = { words: 'wherever this rule applies' };
  const becomesOther = link.method !== 'write';
  if (becomesOther && dn === effectiveDn(link.actor)) return [...holdersOf(index, link), anywhere];
  if (!index.server.dataset.get(dn) && index.madeUp.isInName(dn)) {
    // The way made this entry up, and any other name would do as well.
    const withAuthzTo = {
      words: 'that have an authzTo',
      filter: { kind: 'present', attribute: 'authzTo' },
    } as const;
    return link.method === 'proxy' && attribute.name === 'entry' ? [withAuthzTo, anywhere] : [anywhere];
  }
  // An entry that stands for many, such as the writer's own, cannot be singled out.
  const isOwn = attribute.name !== 'children' && link.steps.some(({ actor }) => effectiveDn(actor) === dn);
  const isOfMany = isOwn || (link.method !== 'proxy' && link.aim?.targets.length !== 0);
  return isOfMany ? [anywhere] : [{ words: `of ${shortName(index, dn)}`, dn }, anywhere];
}
