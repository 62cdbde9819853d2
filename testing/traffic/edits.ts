// Random edits of the logging site, aimed at what its clients use.
import type { Random } from '../random';
import { randomLimits, randomSizes } from '../simulator/limit-generator';
import { CRASH_SLAPD, RuleGenerator, WHO_FORMS } from '../simulator/rule-generator';
import { PEOPLE, SERVICE_ACCOUNTS, SUFFIX, person, team } from '../site/entries';
import { GROUPS, SYNC, type Settings, onSite } from './logging-site';
import { MAIL_HOST, OFFICE, WEB_HOST } from './working-day';

const { mail, login, helpdesk, monitoring } = SERVICE_ACCOUNTS;
const SERVICES = [mail, login, helpdesk, monitoring, SYNC].map(({ dn }) => `dn.exact="${dn}"`);
const CLIENTS = [
  ...SERVICES,
  'anonymous',
  'users',
  '*',
  `group="${team('sales')}"`,
  `dn.children="${PEOPLE}"`,
];
const CONNECTIONS = [
  ...[MAIL_HOST, WEB_HOST, OFFICE, '127.0.1.0%255.255.255.0'].map((address) => `peername.ip=${address}`),
  ...[
    'peername.regex="^PATH="',
    'sockname.regex="^IP="',
    'ssf=71',
    'ssf=128',
    'tls_ssf=128',
    'transport_ssf=71',
  ],
  `realdn.exact="${login.dn}"`,
];
const TARGETS = [
  ...['*', '*', `dn.subtree="${PEOPLE}"`, `dn.children="${PEOPLE}"`, `dn.subtree="${GROUPS}"`],
  ...[`dn.base="${SUFFIX}"`, `dn.base="${person(4).dn}"`, 'dn.regex="^uid=user[12]"', 'filter=(ou=sales)'],
];
const ATTRIBUTES = [
  ...['entry', 'children', 'objectClass', 'uid', 'cn', 'sn', 'ou', 'mail', 'member', 'memberOf', 'memberURL'],
  ...['entryUUID', 'telephoneNumber', 'userPassword', 'authzTo', 'description', 'title'],
];
const LEVELS = ['none', 'none', 'disclose', 'auth', 'compare', 'search', 'read', 'write', '=r', '=w'];
export const RESTRICTIONS = [
  ...['ssf=1', 'ssf=128', 'tls=1', 'transport=1', 'simple_bind=64', 'simple_bind=128', 'update_ssf=128'].map(
    (factor) => `security ${factor}`,
  ),
  ...['authc', 'bind', 'strong', 'SASL', 'LDAPv3'].map((condition) => `require ${condition}`),
  ...['compare', 'search', 'write', 'bind', 'delete'].map((operation) => `restrict ${operation}`),
  'readonly on',
];
export const DISALLOWED = ['bind_anon', 'bind_simple', 'tls_authc'].map((feature) => `disallow ${feature}`);

export class TrafficEditor {
  private readonly generator: RuleGenerator;

  constructor(private readonly random: Random) {
    const forms = Object.keys(WHO_FORMS).filter((form) => !CRASH_SLAPD.includes(form));
    this.generator = new RuleGenerator(random, forms);
  }

  /** A rule of any form that slapd.access(5) describes. */
  anyRule(): string {
    return onSite(this.generator.rule());
  }

  /** A rule that sets the access of some logged clients, and leaves that of the others. */
  aimedRule(who: readonly string[] = CLIENTS): string {
    const { random } = this;
    const attributes = random.chance(0.8) ? ` attrs=${random.some(ATTRIBUTES, 1, 4).join(',')}` : '';
    const clauses = random.some(who, 1, 2).map((each) => `by ${each} ${random.pick(LEVELS)}`);
    const rest = clauses.some((clause) => clause.startsWith('by * ')) ? [] : ['by * break'];
    return [`access to ${random.pick(TARGETS)}${attributes}`, ...clauses, ...rest].join(' ');
  }

  editsOf(settings: Settings): Record<string, () => unknown> {
    const { random } = this;
    const { rules, main, global, indexes, overlays } = settings;
    const anyPlace = (): number => random.integer(0, rules.length - 1);
    const changeRule = (change: (clauses: string[]) => unknown): void => {
      const at = anyPlace();
      const [target, ...clauses] = rules[at]?.split(/\s+by /) ?? [];
      change(clauses);
      rules[at] = [target, ...(clauses.length > 0 ? clauses : ['* none'])].join(' by ');
    };
    const anyOf = (list: readonly string[]): number => random.integer(0, list.length - 1);
    const limit = (sizes: string): unknown => main.unshift(`limits ${random.pick(CLIENTS)} ${sizes}`);
    const removeIndex = (): unknown => Reflect.deleteProperty(indexes, random.pick(Object.keys(indexes)));
    return {
      'any rule': () => rules.splice(anyPlace(), 0, this.anyRule()),
      'several rules': () => random.times(2, 4, () => rules.splice(anyPlace(), 0, this.anyRule())),
      'rule about a client': () => rules.unshift(this.aimedRule()),
      'rule about a connection': () => rules.unshift(this.aimedRule(CONNECTIONS)),
      'global rule': () => global.push(random.chance(0.5) ? this.anyRule() : this.aimedRule()),
      'any clause': () =>
        changeRule((clauses) =>
          clauses.unshift(
            ...this.anyRule()
              .split(/\s+by /)
              .slice(1, 2),
          ),
        ),
      'clause removed': () => changeRule((clauses) => clauses.splice(anyOf(clauses), 1)),
      level: () =>
        changeRule((clauses) => {
          const at = anyOf(clauses);
          clauses[at] = clauses[at]?.replace(/\S+$/, random.pick(LEVELS)) ?? '';
        }),
      'rule removed': () => rules.splice(anyPlace(), 1),
      'rule moved': () => rules.splice(anyPlace(), 0, ...rules.splice(anyPlace(), 1)),
      limits: () =>
        random.chance(0.5) ? limit(randomSizes(random)) : main.unshift(onSite(randomLimits(random))),
      sizelimit: () => random.pick([main, global]).push(`sizelimit ${randomSizes(random)}`),
      'index removed': removeIndex,
      'index under size.unchecked': () => {
        limit(`size.unchecked=${random.pick([5, 12, 30])}`);
        indexes[random.pick(['ou', 'memberOf', 'manager'])] = 'eq';
        if (random.chance(0.5)) removeIndex();
      },
      restriction: () => random.pick([main, global]).push(random.pick(RESTRICTIONS)),
      disallow: () => global.push(random.pick(DISALLOWED)),
      'mapping removed': () => global.splice(anyOf(global), 1),
      'overlay removed': () => Reflect.deleteProperty(overlays, random.pick(Object.keys(overlays))),
    };
  }
}
