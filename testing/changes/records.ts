// Change records that a how-to or a playbook might hold, made to fit the cn=config of a server.
import { readFileSync } from 'node:fs';
import { attributeFromInput } from '@/lib/config/catalog/names';
import { isOrdered, valueText } from '@/lib/config/meaning/values';
import type { ConfigNode } from '@/lib/plan/model/tree';
import { loadedModules } from '@/lib/plan/target/target-schema';
import type { Random } from '../random';
import { MODULE_DIR, RELEASE, SCHEMA_DIR } from '../release';
import type { SlapdFolder } from '../slapd';
import {
  BASE,
  CONFIG,
  FRONTEND,
  GLOBAL,
  MDB,
  MONITOR,
  OVERLAYS,
  PEER,
  type Samples,
  definitions,
} from './values';

/** The unfolded lines of a record. */
export type Lines = string[];

function samplesOf(node: ConfigNode): Samples {
  if (node.kind === 'global') return GLOBAL;
  if (node.kind === 'overlay') return OVERLAYS[node.name]?.[1] ?? {};
  if (node.kind === 'schema')
    return /^site\d+$/.test(node.name) ? definitions(Number(node.name.slice(4))) : {};
  return { frontend: FRONTEND, config: CONFIG, mdb: MDB, monitor: MONITOR }[node.name] ?? {};
}

export class RecordMaker {
  constructor(
    private readonly random: Random,
    private readonly root: ConfigNode,
    private readonly folder: SlapdFolder,
  ) {}

  private get databases(): ConfigNode[] {
    return this.root.childrenOf('database').filter((node) => node.is('mdb'));
  }

  private valuesOf(samples: Samples, name: string): string[] {
    return (samples[name] ?? '').replaceAll('@FOLDER@', this.folder.path).split('|');
  }

  private modification(node: ConfigNode, name: string): Lines {
    const { random } = this;
    const attribute = attributeFromInput(name);
    const entry = node.entryOf(attribute);
    const held = node.items(attribute).map(valueText);
    const choices = this.valuesOf(samplesOf(node), name);
    const fresh = choices.filter((value) => !held.includes(value));
    const isSingle = entry?.repeats === 'no' || entry?.repeats === 'merges';
    const hasOrder = isOrdered({ entry });
    const change = (operation: string, values: readonly string[]): Lines => [
      `${operation}: ${name}`,
      ...values.map((value) => `${name}: ${value}`),
    ];
    const at = random.integer(0, held.length - 1);
    const old = hasOrder ? random.pick([`{${at}}`, `{${at}}${held[at]}`, `${held[at]}`]) : `${held[at]}`;
    const addition = (): Lines => {
      const values = random.some(fresh, 1, isSingle ? 1 : 2);
      const first = random.integer(0, held.length + 1);
      return change(
        'add',
        hasOrder && random.chance(0.6) ? values.map((value, next) => `{${first + next}}${value}`) : values,
      );
    };
    const replacement = (): Lines => {
      const values = random.some(choices, 1, isSingle ? 1 : 3);
      const numbered = values.map((value, position) => `{${position}}${value}`);
      return change(
        'replace',
        hasOrder && random.chance(0.6) ? (random.chance(0.2) ? random.shuffle(numbered) : numbered) : values,
      );
    };
    const options = [replacement, replacement];
    if (fresh.length > 0 && (held.length === 0 || !isSingle)) options.push(addition, addition, addition);
    if (held.length > 0)
      options.push(
        () => change(random.pick(['delete', 'delete', 'replace']), []),
        () => change('delete', [old]),
      );
    if (held.length > 0 && fresh.length > 0)
      options.push(() => [...change('delete', [old]), '-', ...addition()]);
    if (held.length > 1 && hasOrder)
      options.push(() =>
        change(
          'delete',
          random.some([...held.keys()], 2, 2).map((each) => `{${each}}`),
        ),
      );
    return random.pick(options)();
  }

  private modify(): Lines[] {
    const { random, root } = this;
    const node = random.pick([
      ...root.all().filter((each) => Object.keys(samplesOf(each)).length > 0),
      ...this.databases,
      ...this.databases,
      root,
    ]);
    const samples = samplesOf(node);
    const common = ['olcAccess', 'olcDbIndex'].filter((name) => name in samples);
    const names = random.some(common.length > 0 && random.chance(0.4) ? common : Object.keys(samples), 1, 2);
    const changes = names.flatMap((name, at) => [...(at > 0 ? ['-'] : []), ...this.modification(node, name)]);
    return [[`dn: ${node.dn}`, 'changetype: modify', ...changes, ...(random.chance(0.4) ? ['-'] : [])]];
  }

  private added(dn: string, lines: Lines): Lines {
    return [`dn: ${dn}`, ...(this.random.chance(0.5) ? ['changetype: add'] : []), ...lines];
  }

  private loading(module: string): Lines[] {
    const { random, root } = this;
    if (loadedModules(root).includes(module)) return [];
    const line = `olcModuleLoad: ${module}${random.pick(['', '.la', '.so'])}`;
    if (random.chance(0.7))
      return [
        [
          `dn: ${random.pick(root.childrenOf('modules')).dn}`,
          'changetype: modify',
          'add: olcModuleLoad',
          line,
        ],
      ];
    const name = random.pick(['module', 'module', `module{${root.childrenOf('modules').length}}`]);
    return [
      this.added(`cn=${name},cn=config`, [
        'objectClass: olcModuleList',
        `cn: ${name}`,
        `olcModulePath: ${MODULE_DIR}`,
        line,
      ]),
    ];
  }

  private shippedSchema(name: string): Lines[] {
    if (this.root.all().some((node) => node.kind === 'schema' && node.is(name))) return [];
    const text = readFileSync(`${SCHEMA_DIR}/${name}.ldif`, 'utf8').replaceAll('\n ', '');
    return [text.split('\n').filter((line) => line !== '' && !line.startsWith('#'))];
  }

  private database(suffix: string, position = ''): Lines {
    const folder = this.folder.directory(`data-${this.random.integer(0, 1e9)}`);
    const rootDn = [
      `olcRootDN: cn=admin,${suffix}`,
      ...(this.random.chance(0.6) ? ['olcRootPW: secret'] : []),
    ];
    const settings = [
      `olcSuffix: ${suffix}`,
      `olcDbDirectory: ${folder}`,
      ...rootDn,
      'olcDbIndex: objectClass eq',
      'olcAccess: to * by users read',
    ];
    return this.added(`olcDatabase=${position}mdb,cn=config`, [
      ...['objectClass: olcDatabaseConfig', 'objectClass: olcMdbConfig', `olcDatabase: ${position}mdb`],
      ...this.random.shuffle(settings),
    ]);
  }

  private addOverlay(): Lines[] {
    const { random, root } = this;
    const [name, [objectClass, samples]] = random.pick(Object.entries(OVERLAYS));
    const parent =
      this.databases.find((node) => node.texts('olcSuffix')[0] === BASE) ?? root.database('frontend');
    const position = random.chance(0.5) ? '' : `{${random.integer(0, (parent?.children.length ?? 0) + 1)}}`;
    const names = Object.keys(samples).filter((_, at) => at === 0 || random.chance(0.6));
    const hasLog = this.databases.some((node) => node.texts('olcSuffix')[0] === 'cn=log');
    return [
      ...(name === 'ppolicy' && RELEASE === '2.4' ? this.shippedSchema('ppolicy') : []),
      ...(name === 'dynlist' ? this.shippedSchema('dyngroup') : []),
      ...this.loading(name),
      ...(name === 'accesslog' && !hasLog ? [this.database('cn=log')] : []),
      this.added(`olcOverlay=${position}${name},${parent?.dn}`, [
        ...(random.chance(0.8) ? ['objectClass: olcOverlayConfig'] : []),
        ...[`objectClass: ${objectClass}`, `olcOverlay: ${random.chance(0.8) ? position : ''}${name}`],
        ...names.map((each) => `${each}: ${random.pick(this.valuesOf(samples, each))}`),
      ]),
    ];
  }

  private addDatabase(): Lines[] {
    const { random, root } = this;
    const position = random.chance(0.5) ? '' : `{${random.integer(1, root.childrenOf('database').length)}}`;
    const suffix = random.pick([
      `o=site${random.integer(1, 99)}`,
      `o=site${random.integer(1, 99)}`,
      `ou=branch,${BASE}`,
    ]);
    if (random.chance(0.6)) return [this.database(suffix, position)];
    if (random.chance(0.5) && !root.database('monitor'))
      return [
        ...(RELEASE === '2.4' ? this.loading('back_monitor') : []),
        this.added(`olcDatabase=${position}monitor,cn=config`, [
          'objectClass: olcDatabaseConfig',
          'objectClass: olcMonitorConfig',
          'olcDatabase: monitor',
        ]),
      ];
    return [
      ...this.loading('back_ldap'),
      this.added(`olcDatabase=${position}ldap,cn=config`, [
        'objectClass: olcDatabaseConfig',
        'objectClass: olcLDAPConfig',
        'olcDatabase: ldap',
        `olcSuffix: ${suffix}`,
        `olcDbURI: ${PEER}`,
      ]),
    ];
  }

  private addSchema(): Lines[] {
    const { random } = this;
    if (random.chance(0.25)) return this.shippedSchema(random.pick(['misc', 'dyngroup', 'openldap', 'nis']));
    const number = random.integer(2, 999);
    const samples = definitions(number);
    const lines = Object.keys(samples).flatMap((name) =>
      random.some(this.valuesOf(samples, name), 1, 2).map((value) => `${name}: ${value}`),
    );
    return [
      this.added(`cn=site${number},cn=schema,cn=config`, [
        'objectClass: olcSchemaConfig',
        `cn: site${number}`,
        ...lines,
      ]),
    ];
  }

  private moveOrDelete(): Lines[] {
    const { random, root } = this;
    const movable = root
      .all()
      .filter((node) => node.kind === 'overlay' || (node.kind === 'database' && (node.number ?? 0) > 1));
    if (movable.length === 0) return [];
    const node = random.pick(movable);
    if (random.chance(0.5))
      return node
        .all()
        .toReversed()
        .map(({ dn }) => [`dn: ${dn}`, 'changetype: delete']);
    const rdn = node.rdn.replace(
      /\d+/,
      String(
        random.pick(node.siblings().filter((each) => each.kind === 'overlay' || (each.number ?? 0) > 0))
          .number,
      ),
    );
    return [[`dn: ${node.dn}`, 'changetype: modrdn', `newrdn: ${rdn}`, 'deleteoldrdn: 1']];
  }

  make(): Lines[] {
    const makers = [
      ...Array.from({ length: 7 }, () => () => this.modify()),
      () => [...this.modify(), ...this.modify()],
      ...[
        () => this.addOverlay(),
        () => this.addOverlay(),
        () => this.addOverlay(),
        () => this.addDatabase(),
      ],
      ...[() => this.addSchema(), () => this.moveOrDelete()],
      () => this.loading(this.random.pick(['pw-sha2', 'memberof', 'syncprov', 'back_ldap'])),
    ];
    const records = this.random.pick(makers)();
    return records.length > 0 ? records : this.make();
  }
}
