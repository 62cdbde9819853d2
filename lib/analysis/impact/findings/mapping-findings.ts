import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { parseDn } from '@/lib/ldap/dn/dn';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { findAttribute } from '@/lib/ldap/entry';
import type { Pattern } from '@/lib/ldap/pattern/pattern';
import { requesterOf } from '@/lib/simulator/access/request';
import { mapSaslLogin, rewriteProgramOf } from '@/lib/simulator/identity/map';
import { Operation, orUndetermined } from '@/lib/simulator/operations/operation';
import type { Question } from '@/lib/simulator/questions';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type Comparison, SIDES, onBothSides } from '../comparison';
import type { ImpactFinding } from '../types';
import { findingFrom } from './finding';

const PROGRESS_INTERVAL = 2000;

type Login = Omit<Question<'identity'>, 'kind'>;

function mappingPatterns({ populations }: Comparison): Pattern[] {
  return SIDES.flatMap((side) => rewriteProgramOf(populations[side].server.config).rules).flatMap(
    ({ pattern }) => pattern ?? [],
  );
}

/** A realm that no pattern spells out is only a sample of those that one matches. */
function describeRealm(comparison: Comparison, realm: string | undefined): string {
  if (!realm) return '';
  const isSpelled = mappingPatterns(comparison).some(({ source }) => {
    const words = source
      .toLowerCase()
      .replace(/\\|\[(?=\.\])|(?<=\[\.)\]/g, '')
      .split(/[=,()|]/);
    return words.includes(realm);
  });
  return isSpelled ? ` in the realm ${realm}` : ' in any realm that the pattern matches';
}

/** Each uid of the dataset with each mechanism that a pattern names, and samples of each other pattern. */
function loginsToTry(comparison: Comparison): Login[] {
  const { population } = comparison;
  const ways = new Map<string, Omit<Login, 'user'>>();
  const external = new Set<string>();
  for (const sample of mappingPatterns(comparison).flatMap((pattern) => pattern.samples())) {
    const dn = parseDn(sample);
    const [user, ...containers] = dn.ok ? dn.value.map(([ava]) => ava) : [];
    const [mechanism = 'x', realm] = containers
      .slice(0, -1)
      .reverse()
      .map((ava) => String(ava?.value));
    if (user?.type === 'uid' && sample.endsWith('cn=auth'))
      ways.set(`${mechanism} ${realm}`, {
        mechanism: mechanism === 'x' ? 'PLAIN' : mechanism.toUpperCase(),
        realm,
      });
    else if (user) external.add(sample);
  }
  const uid = population.server.schema.builtIn('uid');
  const users = [
    ...new Set(population.entries.flatMap((entry) => findAttribute(entry, uid)?.values.map(String) ?? [])),
  ];
  return [
    ...[...ways.values()].flatMap((way) => users.map((user) => ({ ...way, user }))),
    ...[...external].map((user) => ({ mechanism: 'EXTERNAL', user })),
  ];
}

function mappedDn(server: SimulatedServer, login: Login): string | undefined {
  const operation = new Operation(server, { ...requesterOf(ROOT_DN), operation: 'search' }, undefined);
  return orUndetermined(() => mapSaslLogin(operation, login));
}

export function* mappingFindings(comparison: Comparison): Generator<number, ImpactFinding[]> {
  const logins = loginsToTry(comparison);
  const groups = new Map<string, { effect: string; logins: Login[] }>();
  for (const [done, login] of logins.entries()) {
    if (done % PROGRESS_INTERVAL === 0) yield done / logins.length;
    const dns = onBothSides((side) => mappedDn(comparison.populations[side].server, login));
    if (dns.before === dns.after) continue;
    const has = onBothSides(
      (side) => !!comparison.populations[side].server.dataset.get(dns[side] as NormalDn),
    );
    const effect =
      dns.before === undefined || dns.after === undefined
        ? 'may map differently'
        : has.before === has.after
          ? 'map to another DN'
          : has.after
            ? 'now map to an entry'
            : 'no longer map to an entry';
    valueAt(groups, `${login.mechanism} ${login.realm} ${effect}`, () => ({
      effect,
      logins: [],
    })).logins.push(login);
  }
  return [...groups.values()].flatMap(({ effect, logins: changed }) => {
    const [first] = changed;
    if (!first) return [];
    const verb = changed.length === 1 ? effect.replace(/(?<!may )map/, 'maps') : effect;
    const sentence = `${countOf(changed.length, `${first.mechanism} login`)}${describeRealm(comparison, first.realm)}, such as ${first.user}, ${verb}.`;
    return findingFrom(
      comparison,
      { kind: 'identity', ...first },
      {
        kind: 'mapping',
        direction: 'change',
        risk: 'high',
        sentence,
        identities: changed.map(({ user }) => user),
      },
    );
  });
}
