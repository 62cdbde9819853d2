// Handles the `backend`, `database` and `overlay` lines, which each open a block.
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { describeReleases } from '../catalog/catalog';
import { BACKENDS, type ModuleInfo, OVERLAYS, moduleOf } from '../catalog/modules';
import { MAX_DATABASES } from '../limits';
import { CONFIG_SUFFIX, MONITOR_SUFFIX, findSuperior, selectDatabase } from '../model/select';
import { hasSetting, lastSetting } from '../model/settings';
import { type Release, isAtLeast } from '../release';
import { withSuggestion } from '../suggest';
import type { Directive, Span, Word } from '../syntax/types';
import type { ConfigBuilder, OpenDatabase } from './builder';
import { checkNeededAttributes, implyModule } from './modules';

function checkAvailable(
  builder: ConfigBuilder,
  kind: 'backend' | 'overlay',
  name: Word,
  info: ModuleInfo | undefined,
): void {
  const { release } = builder;
  const code = `unknown-${kind}` as const;
  if (!info) {
    const report = builder.hasUnknownModule ? builder.warn : builder.error;
    const names = (kind === 'backend' ? BACKENDS : OVERLAYS).keys();
    report(code, name.span, ...withSuggestion(`OpenLDAP ships no ${kind} named ${name.value}.`, name, names));
  } else if (!info.releases.includes(release)) {
    const advice =
      /^(bdb|hdb|ldbm)$/.test(info.name) && isAtLeast(release, '2.4')
        ? ' The upgrade command moves it to mdb.'
        : '';
    builder.error(
      code,
      name.span,
      `OpenLDAP ${release} has no ${info.name} ${kind}: it is in ${describeReleases(info)}.${advice}`,
    );
  } else implyModule(builder, moduleOf(info, release), info.name, name.span);
}

export function openBackend(builder: ConfigBuilder, type: Word): void {
  builder.backend = type.value.toLowerCase();
  builder.database = builder.overlay = undefined;
  checkAvailable(builder, 'backend', type, BACKENDS.get(builder.backend));
}

export function openDatabase(builder: ConfigBuilder, { span }: Directive, typeWord: Word): void {
  const type = typeWord.value.toLowerCase();
  builder.backend = builder.database = builder.overlay = undefined;
  if (builder.databases.length >= MAX_DATABASES)
    return builder.giveUp(span, `There are more than ${MAX_DATABASES} databases`);
  checkAvailable(builder, 'backend', typeWord, BACKENDS.get(type));
  builder.addSchemaOfDatabase(type);
  const isRepeated =
    type === 'frontend'
      ? builder.hasFrontendLine
      : /^(config|monitor)$/.test(type) && builder.databases.some((other) => other.type === type);
  if (isRepeated && (type === 'monitor' || isAtLeast(builder.release, '2.5'))) {
    builder.error('duplicate-definition', span, `There can be only one ${type} database.`);
  }
  if (type === 'frontend') {
    builder.hasFrontendLine = true;
    return;
  }
  const database: OpenDatabase = { type, span, suffixes: [], settings: [], overlays: [] };
  if (type === 'monitor') {
    if (!isRepeated && selectDatabase(builder.databases, MONITOR_SUFFIX)) {
      builder.error(
        'suffix-conflict',
        span,
        'An earlier database with an empty suffix already serves cn=Monitor.',
      );
    }
    database.suffixes.push(MONITOR_SUFFIX);
  }
  builder.database = database;
  if (type !== 'config') builder.databases.push(database);
  else {
    // slapd makes the config database before it reads anything, so it always comes first.
    Object.assign(database, { suffixes: [CONFIG_SUFFIX], rootDn: CONFIG_SUFFIX });
    builder.databases.unshift(database);
  }
}

function overlayName({ value }: Word, { modules }: ConfigBuilder): string {
  if (value === 'proxycache') return 'pcache';
  // Once dynlist is loaded, it answers to both names, and slapd skips a later `moduleload dyngroup`.
  return value === 'dyngroup' && modules.has('dynlist') ? 'dynlist' : value;
}

function reportGlobal(builder: ConfigBuilder, span: Span, name: string, since: Release): void {
  const place =
    builder.format === 'cn-config'
      ? 'Put its entry below a database, not the frontend.'
      : 'Put it after a database line.';
  if (isAtLeast(builder.release, since))
    builder.error(
      'wrong-section',
      span,
      `The ${name} overlay belongs in a database, and cannot be global. ${place}`,
    );
  else builder.warn('wrong-section', span, `Later releases refuse a global ${name} overlay. ${place}`);
}

export function openOverlay(builder: ConfigBuilder, { span }: Directive, nameWord: Word): void {
  const name = overlayName(nameWord, builder);
  const info = OVERLAYS.get(name);
  checkAvailable(builder, 'overlay', nameWord, info);
  if (info?.releases.includes(builder.release)) checkNeededAttributes(builder, info, nameWord.span);
  if (info?.opens) builder.addSchemaOfDatabase(info.opens);
  const { overlays } = builder.section;
  if (
    info &&
    !info.repeatable &&
    isAtLeast(builder.release, info.singleSince ?? '2.5') &&
    overlays.some((other) => other.name === name)
  ) {
    builder.error('duplicate-definition', span, `This database already has the ${name} overlay.`);
  } else if (info?.notGlobalSince && !builder.database)
    reportGlobal(builder, span, name, info.notGlobalSince);
  builder.overlay = { name: name.toLowerCase(), span, settings: [] };
  overlays.push(builder.overlay);
}

/** slapd joins subordinate databases to their superiors once it has read everything. */
export function checkSubordinates(builder: ConfigBuilder): void {
  // slapd looks only at the first suffix. It crashes at a database without one, if it meets that before the superior.
  const candidates = builder.databases.map((database) => ({
    database,
    suffixes: [database.suffixes[0] ?? ROOT_DN],
    isSubordinate: hasSetting(database, 'subordinate'),
  }));
  for (const [index, database] of builder.databases.entries()) {
    const setting = lastSetting(database, 'subordinate');
    const [suffix] = database.suffixes;
    if (!setting || suffix === undefined) continue;
    const superior = findSuperior(candidates.slice(index + 1), suffix)?.database;
    if (superior?.suffixes.length === 0 && !lastSetting(superior, 'suffix'))
      builder.unknownName(
        'missing-prerequisite',
        superior.span,
        'After a subordinate database, this one needs a suffix.',
      );
    else if (!superior)
      builder.unknownName(
        'missing-prerequisite',
        setting.directive.span,
        'No later database holds the tree above this subordinate one.',
      );
  }
}
