// Asks the simulator the request that slapd refused, as far as the log tells it.
import { parseDn } from '@/lib/ldap/dn/dn';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { formatChange } from '@/lib/ldap/ldif/write';
import { findSecretAssertions, isSecretName } from '@/lib/ldap/secret-values';
import type { Answer } from '@/lib/simulator/answers';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { BadQuestion, type ConnectionInput } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { searchableFilter } from '@/lib/traffic/logged-filter';
import { simulatedConnection } from '@/lib/traffic/simulated-connection';
import { loggedConnectionOf } from '@/lib/traffic/stats/stats-log';
import { looseDn } from '../data/data-load';
import type { Site } from './message';
import type { Report } from './paste/reports';
import { isConfigDn, statementsNamed } from './places';
import type { SimulatedPath } from './types';

type Asked = SimulatedPath['question'];

/** Stands for a bound client whose name the log lacks. */
const SOMEBODY = 'cn=somebody,cn=unknown';
const NO_ATTRIBUTE = 'The text does not say which attribute was to change';
const PASTE_RECORD = 'Paste the record before the error for the real one.';
/** slapd gives these to a write before it looks at the values, which the log lacks. */
const BEFORE_VALUES: readonly number[] = [
  RESULT.strongerAuthRequired,
  RESULT.confidentialityRequired,
  RESULT.noSuchObject,
  RESULT.unwillingToPerform,
];

function connectionOf({ request, as }: Report, { server }: Simulator): ConnectionInput {
  const logged = request ? loggedConnectionOf(request.client) : {};
  const address = logged.address ?? (as?.includes('cn=peercred') ? '/run/slapd/ldapi' : undefined);
  const connection = simulatedConnection({ ...logged, address }, server.config);
  const facts = {
    ...connection,
    peername: request?.client.addresses.peername ?? connection.peername,
    ssf: Math.max(connection.ssf ?? 0, request?.client.boundSsf ?? 0),
    realDn: request?.proxiedDn !== undefined && request.client.boundDn,
    bind: logged.bind === 'sasl' && 'sasl',
  };
  return Object.fromEntries(Object.entries(facts).filter(([, value]) => value));
}

function parentOf(dn: string): string {
  const rdns = parseDn(dn);
  const start = rdns.ok ? rdns.value[1]?.[0]?.start : undefined;
  return start === undefined ? '' : dn.slice(start);
}

/** The tools print a refused modification's entry, but not its attributes. */
function lacksAttributes({ operation, result, dn, attributes = [] }: Report): boolean {
  return (
    operation === 'modify' &&
    result === RESULT.insufficientAccessRights &&
    attributes.length === 0 &&
    !isConfigDn(dn)
  );
}

/** What a modification of the entry may have been about. */
function likelyAttributes(dn: string, simulator: Simulator | undefined): string[] {
  const entry = simulator?.server.dataset.get(looseDn(dn, simulator.server.schema) ?? ROOT_DN);
  const held = (entry?.attributes ?? []).map(({ description }) => description);
  return ['description', ...held.filter(({ type }) => !type.operational).map(({ name }) => name)];
}

/** The checks that a request must pass, in slapd's order. */
function accessChecks({ operation, attributes = [] }: Report, entry: string): Asked[] {
  const check = (dn: string, attribute: string, level: 'add' | 'delete' | 'write' | 'compare'): Asked => ({
    kind: 'access',
    entry: dn,
    attribute,
    level,
  });
  switch (operation) {
    case 'add':
      return [check(parentOf(entry), 'children', 'add'), check(entry, 'entry', 'add')];
    case 'rename':
      return [check(entry, 'entry', 'write'), check(parentOf(entry), 'children', 'delete')];
    case 'modify':
      return (attributes.length > 0 ? attributes : ['entry']).map((attribute) =>
        check(entry, attribute, 'write'),
      );
    case 'password':
      return [check(entry, 'userPassword', 'write')];
    case 'compare':
      return attributes.map((attribute) => check(entry, attribute, 'compare'));
    default:
      return [];
  }
}

function questionsFor(report: Report, dn: string): Asked[] {
  const { operation, result = 0, request, attributes = [] } = report;
  if (operation === 'bind') return request?.isSasl ? [] : [{ kind: 'bind', entry: dn }];
  if (operation === 'delete') return [{ kind: 'change', ldif: formatChange({ kind: 'delete', dn }) }];
  if (operation === 'search') {
    const filter = request?.filter && searchableFilter(request.filter);
    const isUsable = filter !== undefined && findSecretAssertions(filter, isSecretName).length === 0;
    if (!isUsable && result !== RESULT.noSuchObject) return [];
    return [
      {
        kind: 'search',
        base: dn,
        scope: request?.scope,
        ...(isUsable && { filter }),
        attributes: [...attributes],
      },
    ];
  }
  if (result === RESULT.insufficientAccessRights) return accessChecks(report, dn);
  if (operation !== 'modify' || !BEFORE_VALUES.includes(result)) return [];
  const modifications = [{ operation: 'replace' as const, attribute: 'description', values: [] }];
  return [{ kind: 'change', ldif: formatChange({ kind: 'modify', dn, modifications }) }];
}

function outcomeOf(answer: Answer, { result }: Report): SimulatedPath['outcome'] {
  if ('undetermined' in answer) return 'undetermined';
  if ('allowed' in answer) return answer.allowed ? 'not-reproduced' : 'reproduced';
  const findsEntries = result === RESULT.success && 'entries' in answer && answer.entries.length > 0;
  return 'result' in answer && answer.result === result && !findsEntries ? 'reproduced' : 'not-reproduced';
}

function noteOnDifference({ operation, result }: Report, answer: Answer): string {
  if (
    operation === 'bind' &&
    result === RESULT.invalidCredentials &&
    'result' in answer &&
    answer.result === 0
  )
    return 'With this configuration and data the right password is accepted. So the password was wrong, or the server holds something else.';
  const unlogged =
    operation === 'search'
      ? "the client's own limits and paging"
      : "a change's values, or a rename's new name";
  return `The simulator does not refuse this as slapd did. The server's configuration or data differ from these, or the cause is in what is not logged: ${unlogged}.`;
}

function notesOnLog({ as, request, operation }: Report, { server }: Simulator): string[] {
  const dependsOnConnection = [server.frontend, ...server.databases].some(({ rules }) =>
    rules.all.some(({ source }) =>
      source.clauses.some(({ conditions }) =>
        conditions.some(({ kind }) => kind === 'address' || kind === 'network' || kind === 'strength'),
      ),
    ),
  );
  const lines = request ? `the lines of conn=${request.conn} from its ACCEPT on` : "slapd's log of it";
  return [
    as === undefined &&
      operation !== 'bind' &&
      `The text lacks the bind, so who asked is not known. The path is that of a bound user whom no rule names. Paste ${lines} for the real one.`,
    !request &&
      !!as?.endsWith('cn=auth') &&
      statementsNamed(server.config, 'authz-regexp').length > 0 &&
      'The tool prints the SASL name before `authz-regexp` maps it, and the path is that of the unmapped name. `ldapwhoami` shows the real one.',
    dependsOnConnection &&
      !request?.client.addresses.peername &&
      'The text lacks the ACCEPT line, and rules depend on the connection. It is taken to come from 127.0.0.1.',
  ].filter((note) => note !== false);
}

/** The path to the deciding rule, or what is missing for it. */
export function simulatedPath(
  report: Report,
  { config, simulator }: Site,
): { path?: SimulatedPath; notes: string[] } {
  const { dn, request, as = SOMEBODY, result = -1 } = report;
  if (result < 0) return { notes: [] };
  if (dn === undefined) {
    const isMissing = request && request.lines.length === 1 && !report.hasDiagnostic;
    const note = `The text lacks the request itself. Paste all lines of conn=${request?.conn}.`;
    return { notes: isMissing ? [note] : [] };
  }
  const isGuess = lacksAttributes(report);
  const questions = questionsFor(
    isGuess ? { ...report, attributes: likelyAttributes(dn, simulator) } : report,
    dn,
  );
  if (questions.length === 0) return { notes: [] };
  if (config && !simulator)
    return { notes: ['slapd would refuse this configuration, so the request is not simulated.'] };
  const needsData = questions[0]?.kind !== 'access' && !isConfigDn(dn);
  if (!simulator || (needsData && simulator.server.dataset.size === 0)) {
    const note = `With ${simulator ? 'the' : 'the configuration and its'} data, this would show the deciding rule.`;
    return { notes: request && !report.hasDiagnostic ? [note] : [] };
  }
  const connection = connectionOf(report, simulator);
  try {
    const paths = questions.map((asked) => {
      const question: Asked = { ...asked, ...(asked.kind !== 'bind' && { as }), connection };
      const answer = simulator.answer(question);
      return { question, answer, outcome: outcomeOf(answer, report) };
    });
    const chosen =
      paths.find(({ outcome }) => outcome === 'reproduced') ??
      paths.find(({ outcome }) => outcome === 'undetermined') ??
      paths[0];
    if (!chosen) return { notes: [] };
    const { question, answer, outcome } = chosen;
    if (isGuess && outcome === 'not-reproduced')
      return {
        notes: [`${NO_ATTRIBUTE}, and this client may write all that the entry has. ${PASTE_RECORD}`],
      };
    const summary = (answer.summary ?? '').replaceAll(SOMEBODY, 'A bound user');
    const remarks = [...(answer.hints?.map(({ text }) => text) ?? []), ...(answer.assumptions ?? [])];
    return {
      path: { question, outcome, summary, trace: answer.trace ?? [] },
      notes: [
        ...(isGuess && question.kind === 'access'
          ? [`${NO_ATTRIBUTE}, so the path is that of \`${question.attribute}\`. ${PASTE_RECORD}`]
          : []),
        ...notesOnLog(report, simulator),
        ...(outcome === 'not-reproduced' ? [noteOnDifference(report, answer)] : []),
        ...remarks.filter((remark) => !remark.includes(SOMEBODY)),
      ],
    };
  } catch (error) {
    if (!(error instanceof BadQuestion)) throw error;
    return { notes: [`The request cannot be simulated with this configuration. ${error.message}`] };
  }
}
