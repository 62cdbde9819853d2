// The site's configuration, with the company's databases beside its own, under random edits of every kind.
import type { Random } from '../random';
import { BRANCH, OTHER_SUFFIX, PASSWORD, PEOPLE, ROOT, SUFFIX } from '../simulator/company';
import { randomLimits, randomSizes } from '../simulator/limit-generator';
import { randomMappings } from '../simulator/mapping-generator';
import { UNSUPPORTED_BY_SLAPACL, RuleGenerator, WHO_FORMS } from '../simulator/rule-generator';
import { SITE_INDEXES, SITE_OVERLAYS, SITE_RULES, type SiteParts } from '../site/config';
import * as site from '../site/entries';
import type { SlapdFolder } from '../slapd';

/** For each setting or overlay, the texts that it can have. */
type Choices = Readonly<Record<string, readonly string[]>>;

const GLOBAL_SETTINGS: Choices = {
  allow: ['bind_v2', 'update_anon proxy_authz_anon', 'bind_anon_dn'],
  'authz-policy': ['to', 'from', 'any'],
  defaultsearchbase: [SUFFIX, PEOPLE],
  idletimeout: ['600', '3600'],
  loglevel: ['none', 'stats sync', '256'],
  referral: ['ldap://root.example.com'],
  require: ['authc', 'bind LDAPv3'],
  restrict: ['compare'],
  schemadn: ['cn=Schema'],
  disallow: ['tls_2_anon'],
  threads: ['4', '8'],
  timelimit: ['60', 'time.soft=30 time.hard=90'],
};
const DATABASE_SETTINGS: Choices = {
  add_content_acl: ['on'],
  checkpoint: ['128 5', '0 1'],
  lastmod: ['off'],
  monitoring: ['off'],
  sizelimit: ['3', 'size.soft=2 size.hard=13'],
  maxderefdepth: ['3'],
  readonly: ['on'],
  require: ['authc', 'bind LDAPv3'],
  restrict: ['compare', 'modify compare'],
  security: ['ssf=1', 'update_ssf=1', 'simple_bind=1 update_tls=1'],
};
const INDEXES: Choices = {
  objectClass: ['eq'],
  uid: ['eq', 'eq,sub'],
  'cn,sn': ['eq', 'sub'],
  mail: ['pres', 'pres,eq'],
  ou: ['eq'],
};
const OVERLAYS: Choices = {
  collect: [`collectinfo ${PEOPLE} description`],
  constraint: [
    'constraint_attribute mail regex ^x',
    'constraint_attribute mail size 3\nconstraint_attribute sn count 1',
  ],
  deref: [''],
  ppolicy: ['', 'ppolicy_hash_cleartext\nppolicy_use_lockout'],
  rwm: [
    'rwm-map attribute l mail',
    'rwm-map attribute st sn\nrwm-map attribute l mail',
    'rwm-rewriteEngine on\nrwm-rewriteContext searchFilter\nrwm-rewriteRule "(.*)uid=ann(.*)" "$1uid=bob$2" ":"',
  ],
  dynlist: ['dynlist-attrset groupOfURLs memberURL member', 'dynlist-attrset groupOfURLs memberURL'],
  memberof: ['', 'memberof-dangling error', 'memberof-dangling error\nmemberof-refint on'],
  refint: ['refint_attributes member', 'refint_attributes member manager'],
  syncprov: ['', 'syncprov-checkpoint 100 10'],
  unique: ['unique_uri ldap:///?mail?sub', 'unique_uri ldap:///?sn?sub\nunique_uri ldap:///?mail?sub'],
  valsort: [`valsort-attr member ${SUFFIX} alpha-descend`, `valsort-attr member ${SUFFIX} alpha-ascend`],
};
const SITE_SETTINGS: Choices = {
  ...DATABASE_SETTINGS,
  // syncprov needs it.
  lastmod: ['on'],
  maxreaders: ['200', '300'],
  envflags: ['writemap', 'nometasync'],
  sizelimit: ['3', '1500', 'size.soft=2 size.hard=13'],
};
const SITE_INDEX_CHOICES: Choices = {
  'cn,uid': ['eq', 'eq,sub'],
  'member,mail,title': ['eq', 'pres,eq'],
  sn: ['eq', 'sub'],
  ou: ['eq'],
};
const SITE_OVERLAY_CHOICES: Choices = {
  ...{ constraint: OVERLAYS.constraint ?? [], memberof: OVERLAYS.memberof ?? [] },
  ...{ refint: OVERLAYS.refint ?? [], dynlist: OVERLAYS.dynlist ?? [] },
  ppolicy: [SITE_OVERLAYS.ppolicy, `${SITE_OVERLAYS.ppolicy}\nppolicy_hash_cleartext\nppolicy_use_lockout`],
  unique: [SITE_OVERLAYS.unique, `unique_uri ldap:///${site.PEOPLE}?uid,sn?sub`],
};
const FOLDERS: Readonly<Record<string, string>> = {
  [BRANCH]: 'branch',
  [SUFFIX]: 'main',
  [OTHER_SUFFIX]: 'other',
  'o=spare': 'spare',
};

interface Database {
  readonly suffix: string;
  rules: string[];
  limits: string;
  /** How the branch joins its superior. */
  link: string;
  readonly settings: Map<string, string>;
  readonly indexes: Map<string, string>;
  overlays: Map<string, string>;
}

export interface Draft {
  rules: string[];
  mappings: string;
  readonly settings: Map<string, string>;
  readonly modules: Set<string>;
  readonly site: Database;
  databases: Database[];
}

function emptyDatabase(suffix: string): Database {
  return {
    suffix,
    rules: [],
    limits: '',
    link: 'subordinate',
    settings: new Map(),
    indexes: new Map(),
    overlays: new Map(),
  };
}

export function firstDraft(): Draft {
  const databases = [BRANCH, SUFFIX, OTHER_SUFFIX].map(emptyDatabase);
  const own = {
    ...emptyDatabase(site.SUFFIX),
    rules: [...SITE_RULES],
    indexes: new Map(Object.entries(SITE_INDEXES)),
    overlays: new Map(Object.entries(SITE_OVERLAYS)),
  };
  return { rules: [], mappings: '', settings: new Map(), modules: new Set(), site: own, databases };
}

function lines(map: ReadonlyMap<string, string>, prefix = '', separator = ' '): string[] {
  return [...map].map(([name, text]) => `${prefix}${name}${separator}${text}`);
}

export function partsOfDraft(draft: Draft, folder: SlapdFolder): SiteParts {
  const others = draft.databases.flatMap(({ suffix, rules, limits, link, settings, indexes, overlays }) => [
    `database mdb\nsuffix "${suffix}"\ndirectory ${folder.directory(FOLDERS[suffix] ?? '')}\ndbnosync`,
    `rootdn "${ROOT}"\n${suffix === SUFFIX ? `rootpw ${PASSWORD}` : suffix === BRANCH ? link : ''}`,
    ...[...lines(settings), ...lines(indexes, 'index '), limits],
    // Most people can then sign in, so that the other rules matter.
    ...(rules.length > 0
      ? ['access to attrs=userPassword by * auth', ...rules, 'access to * by users write by * read']
      : []),
    ...lines(overlays, 'overlay ', '\n'),
  ]);
  return {
    modules: [...draft.modules].filter((name) => !(name in SITE_OVERLAYS) && name !== 'syncprov'),
    global: [...lines(draft.settings), draft.mappings, ...draft.rules].join('\n'),
    main: [...lines(draft.site.settings), draft.site.limits].join('\n'),
    rules: draft.site.rules,
    indexes: Object.fromEntries(draft.site.indexes),
    overlays: Object.fromEntries(draft.site.overlays),
    after: others.join('\n'),
    monitor: true,
  };
}

export class Editor {
  private readonly generator: RuleGenerator;

  constructor(private readonly random: Random) {
    this.generator = new RuleGenerator(
      random,
      Object.keys(WHO_FORMS).filter((form) => !UNSUPPORTED_BY_SLAPACL.includes(form)),
      0.3,
    );
  }

  /** Sets, changes or removes one of the choices. */
  private vary(map: Map<string, string>, choices: Choices): void {
    const [name, texts] = this.random.pick(Object.entries(choices));
    if (map.has(name) && this.random.chance(0.6)) map.delete(name);
    else map.set(name, this.random.pick(texts));
  }

  private varyRules(rules: readonly string[]): string[] {
    const { random } = this;
    if (rules.length > 1 && random.chance(0.2)) return random.shuffle(rules);
    const at = random.integer(0, rules.length);
    const removed = rules.length > 4 ? 2 : random.integer(0, 1);
    return rules.toSpliced(
      at,
      removed,
      ...this.generator.rules(removed === 0 || at === rules.length ? 1 : 0, 1),
    );
  }

  private varyDatabases(draft: Draft): void {
    const { random } = this;
    const suffix = random.pick([BRANCH, OTHER_SUFFIX, 'o=spare']);
    const others = draft.databases.filter((each) => each.suffix !== suffix);
    const known = draft.databases.find((each) => each.suffix === suffix);
    const last = suffix === BRANCH ? others.findIndex((each) => each.suffix === SUFFIX) : others.length;
    if (known && suffix === BRANCH && random.chance(0.6)) {
      known.link = random.pick(['', 'subordinate', 'subordinate advertise']);
      return;
    }
    const isRemoved = known && random.chance(0.5);
    draft.databases = isRemoved
      ? others
      : others.toSpliced(random.integer(0, last), 0, known ?? emptyDatabase(suffix));
  }

  private editsOf(draft: Draft, database: Database): Record<string, () => unknown> {
    const { random } = this;
    const [settings, indexes, overlays] =
      database === draft.site
        ? [SITE_SETTINGS, SITE_INDEX_CHOICES, SITE_OVERLAY_CHOICES]
        : [DATABASE_SETTINGS, INDEXES, OVERLAYS];
    return {
      rule: () => (database.rules = this.varyRules(database.rules)),
      'global rule': () => (draft.rules = this.varyRules(draft.rules)),
      limits: () => (database.limits = randomLimits(random)),
      'global limit': () =>
        random.chance(0.3)
          ? draft.settings.delete('sizelimit')
          : draft.settings.set('sizelimit', randomSizes(random)),
      mappings: () => (draft.mappings = randomMappings(random).replace(/^authid-.*/gm, '')),
      index: () => this.vary(database.indexes, indexes),
      overlay: () => this.vary(database.overlays, overlays),
      'two overlays': () => random.times(2, 2, () => this.vary(database.overlays, overlays)),
      'overlay order': () => (database.overlays = new Map(random.shuffle([...database.overlays]))),
      database: () => this.varyDatabases(draft),
      'database setting': () => this.vary(database.settings, settings),
      'global setting': () => this.vary(draft.settings, GLOBAL_SETTINGS),
    };
  }

  /** Makes one edit that changes the draft's text, and gives its kind. */
  edit(draft: Draft, folder: SlapdFolder): string {
    const text = (): string => JSON.stringify(partsOfDraft(draft, folder));
    const before = text();
    const database = this.random.chance(0.5) ? draft.site : this.random.pick(draft.databases);
    const [kind, edit] = this.random.pick(Object.entries(this.editsOf(draft, database)));
    edit();
    for (const name of database.overlays.keys()) draft.modules.add(name);
    return text() === before ? this.edit(draft, folder) : kind;
  }
}
