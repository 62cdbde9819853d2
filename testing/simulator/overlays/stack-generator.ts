// Random configurations of the company, with random rules and a random stack of overlays on each database.
import type { Random } from '../../random';
import { MONITOR_MODULES, RELEASE, SCHEMA_DIR } from '../../slapd';
import { BRANCH, OTHER_SUFFIX, SUFFIX, type Sections } from '../company';
import type { RuleGenerator } from '../rule-generator';
import { compatibleSamples, ruleOnGroups } from './group-samples';
import type { OverlaySample } from './site';

function overlayLines(random: Random, sample: OverlaySample, suffix: string): string[] {
  return [`overlay ${sample.module}`, ...sample.lines(random, suffix).filter((line) => line !== false)];
}

function stack(random: Random, samples: readonly OverlaySample[], suffix: string, share: number): string[] {
  const chosen = random.shuffle(samples.filter(({ chance }) => random.chance(chance * share)));
  // refint works in the background. Below memberof it would race with that, and the outcome would be chance.
  const refint = chosen.findIndex(({ module }) => module === 'refint');
  const memberof = chosen.findLastIndex(({ module }) => module === 'memberof');
  if (refint >= 0 && refint < memberof) chosen.splice(memberof, 0, ...chosen.splice(refint, 1));
  return chosen.flatMap((sample) => overlayLines(random, sample, suffix));
}

/** syncprov stays below the glue, where it has a database of its own to watch. */
function withGlue(random: Random, lines: readonly string[]): readonly string[] {
  const last = lines.indexOf('overlay syncprov');
  const places = lines.flatMap((line, at) => (at > last && line.startsWith('overlay ') ? at : []));
  return places.length > 0 && random.chance(0.4)
    ? lines.toSpliced(random.pick(places), 0, 'overlay glue')
    : lines;
}

function databaseLines(random: Random, rules: RuleGenerator): (string | false)[] {
  return [
    random.chance(0.15) && 'add_content_acl on',
    random.chance(0.05) && 'lastmod off',
    RELEASE !== '2.4' && random.chance(0.3) && 'lastbind on',
    random.chance(0.5) && 'index objectClass,uid,member eq',
    random.chance(0.9) && 'access to attrs=userPassword by anonymous auth by * break',
    random.chance(0.25) && ruleOnGroups(random),
    ...rules.rules(0, 3),
    random.chance(0.85) &&
      `access to * by users ${random.pick(['write', 'write', 'write', 'manage', 'read'])} by * ${random.pick(['read', 'auth'])}`,
  ];
}

export function randomSections(
  random: Random,
  rules: RuleGenerator,
  offered: readonly OverlaySample[],
): Sections {
  const samples = compatibleSamples(random, offered);
  const modules = new Set([...MONITOR_MODULES, ...samples.map(({ module }) => module)]);
  const global = samples.filter(({ mayBeGlobal }) => mayBeGlobal && random.chance(0.05));
  // Two instances of refint would race with each other.
  let others = samples.filter((sample) => !global.includes(sample));
  const hasBranch = random.chance(0.4);
  const section = (suffix: string, share: number): string => {
    const chosen = stack(random, others, suffix, share);
    const overlays = hasBranch && suffix === SUFFIX ? withGlue(random, chosen) : chosen;
    if (suffix === SUFFIX && overlays.includes('overlay refint'))
      others = others.filter(({ module }) => module !== 'refint');
    const lines = databaseLines(random, rules).filter(
      (line) => line && !(line === 'lastmod off' && overlays.includes('overlay syncprov')),
    );
    return [...lines, ...overlays].join('\n');
  };
  return {
    global: [
      ...(RELEASE === '2.4' ? [`include ${SCHEMA_DIR}/ppolicy.schema`] : []),
      ...[...modules].map((module) => `moduleload ${module}`),
      ...(random.chance(0.3)
        ? [`password-hash ${random.pick(['{SHA}', '{CLEARTEXT}', '{SMD5}', '{SHA} {MD5}'])}`]
        : []),
      ...global.flatMap((sample) => overlayLines(random, sample, SUFFIX)),
    ].join('\n'),
    main: section(SUFFIX, 1),
    branch: hasBranch && section(BRANCH, 0.4),
    other: `${section(OTHER_SUFFIX, 0.4)}\ndatabase monitor\naccess to * by * read`,
  };
}
