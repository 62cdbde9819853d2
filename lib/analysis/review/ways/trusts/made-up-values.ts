// The names, values and passwords that a way is free to choose, fitted to the site's constraints and policies.
import { memoize } from '@/lib/base/memo';
import type { Constraint } from '@/lib/config/grammars/constraint';
import { holdsDns } from '@/lib/config/grammars/access/group';
import { settingsOf } from '@/lib/config/model/settings';
import { formatRdn, parseDn } from '@/lib/ldap/dn/dn';
import { type NormalDn, childDn, leadingRdn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute } from '@/lib/ldap/entry';
import { SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import type { AttributeType } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { tryNormalizeDn } from '@/lib/simulator/identity/map';
import { hasKnownScheme, hashWith } from '@/lib/simulator/passwords/schemes';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';

export interface Password {
  /** What one logs in with. */
  readonly secret: string;
  /** What one writes, which is a hash where a constraint asks for that. */
  readonly value: string;
}

export type Values = readonly (readonly [attribute: string, value: Value])[];

type Test = Constraint['test'];

const NAMES = ['review-proof', 'review', 'proof'];
const VALUES_BY_SYNTAX: Readonly<Record<string, readonly string[]>> = {
  [SYNTAX_OIDS.integer]: ['64999', '64998', '64997'],
  [SYNTAX_OIDS.boolean]: ['TRUE'],
  [SYNTAX_OIDS.generalizedTime]: ['20000101000000Z'],
  [SYNTAX_OIDS.authz]: ['dn.exact:cn=review-proof'],
};
const QUICK_SCHEMES = ['{SSHA}', '{SSHA256}', '{SSHA384}', '{SSHA512}'];
const LONGEST_PASSWORD = 200;

export function namingValuesOf(dn: string): Values {
  const parsed = parseDn(dn);
  return ((parsed.ok && parsed.value[0]) || []).map(({ type, value }) => [type, value]);
}

function passes(test: Test, value: string): boolean {
  if (test.kind === 'size') return value.length <= test.most;
  return !('pattern' in test) || test.pattern.test(value) === (test.kind === 'regex');
}

/** Values that the attribute's syntax is likely to take. */
function usualValuesOf({ syntax, equality }: AttributeType): readonly string[] {
  const special = VALUES_BY_SYNTAX[syntax.oid];
  if (special) return special;
  return equality?.name.startsWith('numeric') ? ['1', '2', '3'] : NAMES;
}

export class MadeUpValues {
  private readonly chosen = new Set<string>();
  private readonly hashed = new Map<string, string>();
  private readonly rdns = new Set<string>();
  private readonly constraints: readonly Constraint[];

  private readonly fitting = memoize((type: AttributeType): readonly string[] => {
    const tests = this.testsOn(type);
    const samples = tests.flatMap((test) => (test.kind === 'regex' ? test.pattern.samples() : []));
    const candidates = [...usualValuesOf(type), ...samples, ...samples.map((each) => each.toUpperCase())];
    const fits = (value: string): boolean => value !== '' && tests.every((test) => passes(test, value));
    const values = candidates.some(fits) ? [...new Set(candidates.filter(fits))] : candidates.slice(0, 1);
    return values.slice(0, NAMES.length).map((value) => this.noted(value));
  });

  private readonly policyValues = memoize((name: string): readonly number[] => {
    const { dataset, schema } = this.server;
    const attribute = schema.describe(name);
    if (!attribute) return [];
    return dataset.entries.flatMap((entry) => findAttribute(entry, attribute)?.values.map(Number) ?? []);
  });

  /** The usual password first, and then those that some policy or constraint may need. Each step has its own. */
  readonly passwordsFor = memoize((step: number): readonly Password[] => {
    const usual = `Review-proof-${step}-x7Kq!2vN`;
    const tests = this.testsOn(this.server.schema.builtIn('userPassword').type);
    const lengths = [
      ...this.policyValues('pwdMinLength').filter(
        (least) => least > usual.length && least <= LONGEST_PASSWORD,
      ),
      ...[
        ...this.policyValues('pwdMaxLength'),
        ...tests.map((test) => (test.kind === 'size' ? test.most : 0)),
      ].filter((most) => most > 0 && most < usual.length),
    ];
    const resized = [...new Set(lengths)].map((length) =>
      `${step}x!Kq-Review-proof`.padEnd(length, '-7').slice(0, length),
    );
    const plain = [usual, ...resized].map((secret) => ({ secret, value: secret }));
    const fits = ({ value }: Password): boolean => tests.every((test) => passes(test, value));
    const passwords = [...plain, ...(plain.some(fits) ? [] : this.hashesOf(usual).filter(fits))];
    for (const { value } of passwords) this.noted(value);
    return passwords;
  });

  constructor(private readonly server: SimulatedServer) {
    this.constraints = server.databases
      .flatMap(({ definition }) => definition?.overlays ?? [])
      .flatMap((overlay) => settingsOf(overlay, 'constraint_attribute').map(({ value }) => value));
  }

  /** `dn` is the entry that gets it. After `added` entries it is another, since it may have to be unique. */
  valueOf(type: AttributeType, dn: string, added = 0): string {
    if (holdsDns(type)) return dn;
    const values = this.fitting(type);
    return values[added % values.length] ?? '';
  }

  rdnOf(name: 'uid' | 'cn', added = 0): NormalDn {
    const { server } = this;
    const type = server.schema.attributeType(name);
    const rdn = formatRdn([{ type: name, value: type ? this.valueOf(type, '', added) : (NAMES[0] ?? '') }]);
    const normal = tryNormalizeDn(server, rdn) ?? (rdn as NormalDn);
    this.rdns.add(normal);
    return normal;
  }

  /** The DN with a name that the entries added so far lack, if its own is made up. */
  renamed(dn: NormalDn, added: number): NormalDn {
    return added > 0 && leadingRdn(dn) === this.rdnOf('uid')
      ? childDn(this.rdnOf('uid', added), parentDn(dn))
      : dn;
  }

  accountBelow(parent: NormalDn): NormalDn {
    return childDn(this.rdnOf('uid'), parent);
  }

  /** Those samples of a pattern that are DNs. Other names would match it too. */
  namesFrom(samples: readonly string[]): NormalDn[] {
    const dns = samples.flatMap((text) => tryNormalizeDn(this.server, text) ?? []);
    for (const dn of dns) for (const [, value] of namingValuesOf(dn)) this.noted(String(value));
    return dns;
  }

  isInName(dn: NormalDn): boolean {
    return [...this.rdns].some((rdn) => dn.includes(`${rdn},`));
  }

  /** Marks a value as one of many that would do, such as a sample of a pattern. */
  noted(value: string): string {
    this.chosen.add(value.toLowerCase());
    return value;
  }

  /** Whether another value could take its place in a way. */
  has(value: Value): boolean {
    return typeof value === 'string' && this.chosen.has(value.toLowerCase());
  }

  /** The password behind a hash that a step writes. */
  secretOf(value: Value): string | undefined {
    return this.hashed.get(String(value));
  }

  private testsOn(type: AttributeType): Test[] {
    return this.constraints.flatMap(({ attributes, test }) =>
      attributes.some((each) => each.type === type) ? test : [],
    );
  }

  private hashesOf(secret: string): Password[] {
    const { config } = this.server;
    return QUICK_SCHEMES.flatMap((scheme) => {
      const value = hasKnownScheme(config, scheme) && hashWith(scheme, config, secret);
      if (typeof value !== 'string') return [];
      this.hashed.set(value, secret);
      return { secret, value };
    });
  }
}
