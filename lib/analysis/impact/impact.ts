import { countOf } from '@/lib/base/plural';
import { scaled } from '@/lib/base/steps';
import type { DirectiveName } from '@/lib/config/catalog/names';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { replayTraffic } from '../replay/replay';
import { onlyTightens } from '../review/ways/only-tightens';
import { openedWays } from '../review/ways/opened-ways';
import { type BeforeAndAfter, Comparison, SIDES, onBothSides } from './comparison';
import { MAX_CONNECTION_CASES, connectionCases } from './connections';
import { directiveChanges } from './directives';
import { accessFindings } from './findings/access-findings';
import { bindFindings } from './findings/bind-findings';
import { GroupNamer } from './findings/group-namer';
import { limitFindings } from './findings/limit-findings';
import { mappingFindings } from './findings/mapping-findings';
import { operationFindings } from './findings/operation-findings';
import { overlayFindings } from './findings/overlay-findings';
import { proxyFindings } from './findings/proxy-findings';
import { serverEntryFindings } from './findings/server-entry-findings';
import { settingFindings } from './findings/setting-findings';
import type { DirectiveChange, ImpactFinding, Impact } from './types';
import { noticeable, unjudgedNotes } from './unjudged';
import { unloadableEntries } from './unloadable-notes';

export interface ImpactOptions {
  /** Only these attributes, whether or not an entry has them. */
  readonly attributes?: readonly string[];
  /** It is replayed, and leads the impact. */
  readonly traffic?: Traffic;
  /** Leaves out the search for ways to more rights. */
  readonly skipsWays?: boolean;
}

/** Of the progress. */
const REPLAY_SHARE = 0.3;
const WAYS_SHARE = 0.3;
const RISKS = ['high', 'medium', 'low'];
const DIRECTIONS = ['gain', 'change', 'undetermined', 'loss'];

function byRisk(a: ImpactFinding, b: ImpactFinding): number {
  const weight = ({ kind, identities, attributes }: ImpactFinding): number =>
    (kind === 'bind' || kind === 'operation' ? 4 : 0) +
    (attributes.includes('userPassword') ? 2 : 0) +
    (identities[0] === '' ? 1 : 0);
  const size = ({ identities, entries }: ImpactFinding): number =>
    identities.length * Math.max(entries.length, 1);
  return (
    RISKS.indexOf(a.risk) - RISKS.indexOf(b.risk) ||
    weight(b) - weight(a) ||
    DIRECTIONS.indexOf(a.direction) - DIRECTIONS.indexOf(b.direction) ||
    size(b) - size(a)
  );
}

function mayChangeAuth({ levels }: ImpactFinding): boolean {
  return levels.length === 0 || levels.includes('auth');
}

function changesOnlyRules(directives: readonly DirectiveChange[]): boolean {
  return directives.every(({ name }) => name === ('access' satisfies DirectiveName));
}

function* findingsOf(
  comparison: Comparison,
  directives: readonly DirectiveChange[],
  { attributes }: ImpactOptions,
): Generator<number, Pick<Impact, 'findings' | 'notes'>> {
  const wording = new GroupNamer(comparison);
  const kinds = connectionCases(
    SIDES.map((side) => comparison.simulators[side].server),
    true,
  );
  const access = yield* scaled(accessFindings(comparison, wording, kinds, attributes), 0, 0.8);
  const outside = attributes
    ? { findings: [], notes: [] }
    : yield* scaled(serverEntryFindings(comparison, wording, kinds), 0.8, 0.85);
  // Access rules affect binds and mappings only through anonymous's auth access.
  const isOnlyRules = changesOnlyRules(directives);
  const mayChangeAnything = !isOnlyRules || !!attributes || access.notes.length > 0;
  const anonymousAuthFindings = access.findings.filter(
    (finding) => finding.identities[0] === '' && mayChangeAuth(finding),
  );
  const mayChangeBinds =
    mayChangeAnything || anonymousAuthFindings.some((finding) => finding.attributes.includes('userPassword'));
  const findings = [
    ...access.findings,
    ...outside.findings,
    ...(isOnlyRules
      ? []
      : [...operationFindings(comparison, wording, kinds), ...settingFindings(comparison)]),
    ...(mayChangeBinds ? yield* scaled(bindFindings(comparison, wording, kinds), 0.85, 0.89) : []),
    ...(isOnlyRules ? [] : yield* scaled(overlayFindings(comparison, wording), 0.89, 0.92)),
    ...(isOnlyRules ? [] : yield* scaled(limitFindings(comparison, wording), 0.92, 0.95)),
    ...(mayChangeAnything || anonymousAuthFindings.length > 0
      ? yield* scaled(mappingFindings(comparison), 0.95, 0.98)
      : []),
    ...(mayChangeAnything || access.findings.some(mayChangeAuth)
      ? yield* scaled(proxyFindings(comparison, wording), 0.98, 1)
      : []),
  ];
  const notes = [...access.notes, ...outside.notes, ...unjudgedNotes(directives, findings)];
  if (comparison.population.server.dataset.isPartial)
    notes.push('The dataset was cut short, so the entries that it lacks are not compared.');
  if (!kinds.isComplete)
    notes.push(
      `The rules tell more kinds of connection apart than the ${MAX_CONNECTION_CASES} that were tried.`,
    );
  return { findings: findings.sort(byRisk), notes };
}

function* impactOnClients(
  simulators: BeforeAndAfter<Simulator>,
  options: ImpactOptions,
): Generator<number, Impact> {
  const configs = onBothSides((side) => simulators[side].server.config);
  const directives = directiveChanges(configs);
  const empty = { directives, findings: [], notes: [] };
  for (const side of SIDES) {
    const reason = whySlapdRefuses(configs[side]);
    if (reason)
      return {
        ...empty,
        refused: { side, reason },
        summary: `The ${side === 'before' ? 'old' : 'new'} side has errors, so its impact cannot be told.`,
      };
  }
  const isSame = directives.length === 0 && configs.before.release === configs.after.release;
  if (isSame)
    return {
      ...empty,
      summary: 'No access changed. The two sides mean the same, and differ at most in wording.',
    };
  const noticed = noticeable(directives, configs.after);
  const changed = `${countOf(directives.length, 'directive')} changed`;
  if (configs.before.release === configs.after.release && noticed.length === 0)
    return { ...empty, summary: `No access changed, though ${changed}.` };
  if (simulators.after.server.dataset.size === 0) {
    return {
      ...empty,
      summary: `${changed}. With a dataset, this would also show who gains and who loses access, limits and logins.`,
    };
  }
  const isTightening =
    configs.before.release === configs.after.release &&
    changesOnlyRules(noticed) &&
    onlyTightens(onBothSides((side) => simulators[side].server));
  const seeksWays = !options.attributes && !options.skipsWays && !isTightening;
  const share = seeksWays ? 1 - WAYS_SHARE : 1;
  const comparison = new Comparison(simulators, true);
  const found = yield* scaled(findingsOf(comparison, noticed, options), 0, share);
  const opened = seeksWays ? yield* scaled(openedWays(comparison), share, 1) : { ways: [], notes: [] };
  const [{ findings }, { ways }, notes] = [found, opened, [...found.notes, ...opened.notes]];
  const high = findings.filter(({ risk }) => risk === 'high').length;
  const withoutFindings =
    notes.length > 0
      ? `${changed}. Not all that this does to clients can be told.`
      : `No access changed for the entries of the dataset, though ${changed}.`;
  const summary =
    findings.length === 0
      ? withoutFindings
      : `${changed}, with ${countOf(findings.length, 'effect')}${high > 0 ? `, ${high} of high risk` : ''}.`;
  if (ways.length === 0) return { summary, directives, findings, notes };
  const lead = findings.length === 0 ? `${changed}.` : summary;
  return {
    summary: `${lead} It opens ${countOf(ways.length, 'way')} to more rights.`,
    directives,
    findings,
    ways,
    notes,
  };
}

/** What going from one configuration to another does, over the dataset that both simulators hold. */
export function* computeImpact(
  { before, after }: BeforeAndAfter<Simulator>,
  options: ImpactOptions = {},
): Generator<number, Impact> {
  const simulators = { before, after: after.succeeding(before) };
  const from = options.traffic ? REPLAY_SHARE : 0;
  const replay = options.traffic && (yield* scaled(replayTraffic(simulators, options.traffic), 0, from));
  const impact = {
    ...(yield* scaled(impactOnClients(simulators, options), from, 0.9)),
    ...(replay && { replay }),
  };
  if (impact.refused) return impact;
  const lost = yield* scaled(unloadableEntries(onBothSides((side) => simulators[side].server)), 0.9, 1);
  return lost
    ? { ...impact, summary: `${lost.sentence} ${impact.summary}`, notes: [...lost.notes, ...impact.notes] }
    : impact;
}
