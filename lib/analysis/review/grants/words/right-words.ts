import { listed, listedBriefly } from '@/lib/base/sentence';
import { allows } from '@/lib/config/grammars/access/privileges';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { ANY_VALUE, type ValueKind } from '../survey/attribute-kinds';

const NAMED = 3;

export function briefNames(dns: readonly string[]): string {
  const names = dns.map((dn, at) => (at > NAMED ? dn : leadingRdn(dn) || 'anonymous'));
  return listedBriefly(names, NAMED);
}

export function halfWriteWords(privileges: number): string[] {
  const [adds, deletes] = [allows(privileges, 'add'), allows(privileges, 'delete')];
  return adds === deletes ? [] : [adds ? 'add only' : 'remove only'];
}

/** It is empty if all are chosen. */
export function valueWords(chosen: readonly ValueKind[], all: readonly ValueKind[]): string[] {
  if (chosen.length === all.length) return [];
  if (!chosen.includes(ANY_VALUE)) return [`${listed(chosen.map(({ words }) => words))} only`];
  return [`except ${listed(all.filter((each) => !chosen.includes(each)).map(({ words }) => words))}`];
}
