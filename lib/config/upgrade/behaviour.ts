// What a newer release does differently without an error, as steps for the configurations that it concerns.
import { bareModuleName } from '../catalog/modules';
import { allSettingsOf, settingsOf } from '../model/settings';
import type { Config, Overlay, Statement } from '../model/types';
import { type Release, isAtLeast } from '../release';
import type { Span } from '../syntax/types';
import type { Rewriter } from './rewriter';

interface BehaviourChange {
  readonly since: Release;
  /** The last release that needs the step, if a later one mends the cause. */
  readonly until?: Release;
  /** The lines that it concerns. */
  readonly places: (config: Config) => readonly Span[];
  readonly step: string;
}

function overlaysOf({ global, databases }: Config): Overlay[] {
  return [global, ...databases].flatMap(({ overlays }) => overlays);
}

function firstOverlay(...names: string[]): BehaviourChange['places'] {
  return (config) =>
    overlaysOf(config)
      .filter(({ name }) => names.includes(name))
      .slice(0, 1)
      .map(({ span }) => span);
}

function firstLine(isConcerned: (statement: Statement) => boolean): BehaviourChange['places'] {
  return ({ statements }) =>
    statements
      .filter(isConcerned)
      .slice(0, 1)
      .map(({ directive }) => directive.span);
}

/** Generalized Time, and OpenLDAP's change sequence number. */
const TIME_SYNTAXES = ['1.3.6.1.4.1.1466.115.121.1.24', '1.3.6.1.4.1.4203.666.11.2.1'];

function timeIndexes({ databases }: Config): Span[] {
  return databases
    .filter(({ type }) => type === 'mdb')
    .flatMap(
      (database) =>
        settingsOf(database, 'index').find(
          ({ value }) =>
            value.kinds.includes('eq') &&
            value.attributes.some(({ type }) => TIME_SYNTAXES.includes(type.syntax.oid)),
        )?.directive.span ?? [],
    );
}

function mixedMappings(config: Config): readonly Span[] {
  const hasRegexp = allSettingsOf(config.global, 'authz-regexp').length > 0;
  return hasRegexp ? firstLine(({ entry }) => entry?.attribute === 'olcAuthIDRewrite')(config) : [];
}

function dynlistAfterRwm({ databases }: Config): Span[] {
  return databases.flatMap(({ overlays }) => {
    const rwm = overlays.findIndex(({ name }) => name === 'rwm');
    return overlays.find(({ name }, index) => name === 'dynlist' && rwm >= 0 && index > rwm)?.span ?? [];
  });
}

const CHANGES: readonly BehaviourChange[] = [
  {
    since: '2.5',
    places: timeIndexes,
    step: 'indexes of times and of entryCSN have new keys. On the old files, searches and replicas miss entries without an error. Reload this database with slapadd, or run slapindex before slapd starts.',
  },
  {
    since: '2.5',
    places: firstOverlay('ppolicy'),
    step: 'whoever has manage access to userPassword is a password administrator for ppolicy, and not only the rootdn. Look at who has manage, and at what pwdMustChange then asks of users whose password they set.',
  },
  {
    since: '2.5',
    places: firstOverlay('unique'),
    step: 'the ManageDsaIT control (-M) no longer gets a duplicate past unique. A job that relies on that needs the Relax control and manage access.',
  },
  {
    since: '2.5',
    places: firstOverlay('memberof'),
    step: 'clients cannot write memberOf. Take it out of any LDIF that you load with ldapadd; slapadd still takes it.',
  },
  {
    since: '2.5',
    places: firstOverlay('dynlist'),
    step: 'search filters see the members that dynlist computes. A search such as (member=DN) now finds dynamic groups too, so applications may give their members more rights.',
  },
  {
    since: '2.5',
    until: '2.5',
    places: firstLine(
      ({ entry, directive }) => entry?.name === 'dynlist-attrset' && directive.rest.value.includes('ldap://'),
    ),
    step: 'the URL that restricts a dynlist-attrset to some entries may be ignored; 2.6 follows it again. Check that no entry outside it gains values.',
  },
  {
    since: '2.5',
    places: mixedMappings,
    step: 'each authz-regexp discards the authid-rewrite lines before it. Write all mappings in one of the two forms.',
  },
  {
    since: '2.5',
    places: firstLine(
      ({ entry, directive }) =>
        /limit/.test(entry?.name ?? '') && /size\.unchecked=\d/i.test(directive.rest.value),
    ),
    step: 'size.unchecked lets an unindexed search pass if its scope is small enough. Do not count on it to refuse every such search.',
  },
  {
    since: '2.6',
    places: firstOverlay('ppolicy'),
    step: 'pwdCheckModule in a policy entry is ignored, so that module checks no password. If a policy has it, name the module in ppolicy_check_module, and add pwdUseCheckModule: TRUE to the policy.',
  },
  {
    since: '2.6',
    places: dynlistAfterRwm,
    step: 'a compare crashes slapd where dynlist comes after rwm. Put dynlist first.',
  },
  {
    since: '2.6',
    places: firstLine(
      ({ entry, directive }) =>
        entry?.name === 'moduleload' && bareModuleName(directive.args[0]?.value ?? '') === 'argon2',
    ),
    step: 'new {ARGON2} hashes are Argon2id, and cost more memory and time at each bind. Old hashes keep working. Check that the server has room for that.',
  },
  {
    since: '2.6',
    places: ({ databases }) => databases.filter(({ type }) => type === 'monitor').map(({ span }) => span),
    step: 'the log level is changed through monitorLogLevel of cn=Log,cn=Monitor. Adapt any script that writes managedInfo there.',
  },
  {
    since: '2.6',
    places: (config) =>
      overlaysOf(config).some(({ name }) => /^(unique|constraint|ppolicy)$/.test(name))
        ? firstLine(({ entry }) => entry?.name === 'updatedn')(config)
        : [],
    step: 'unique, constraint and ppolicy do not check what the updatedn writes. Make sure that only replication binds as it.',
  },
  {
    since: '2.7',
    places: firstOverlay('ppolicy'),
    step: 'ppolicy can choose policies by rules, and then computes pwdPolicySubentry. Review any script that sets it.',
  },
];

/** `from` is the release that runs now. Without it, every change up to the target may be news. */
export function noteBehaviourChanges(rewriter: Rewriter, from: Release | undefined): void {
  for (const { since, until, places, step } of CHANGES) {
    const isCrossed = rewriter.targetsAtLeast(since) && !(from && isAtLeast(from, since));
    if (!isCrossed || (until && !isAtLeast(until, rewriter.target))) continue;
    for (const span of places(rewriter.config)) rewriter.addManualStep(span, `Since ${since}, ${step}`);
  }
}
