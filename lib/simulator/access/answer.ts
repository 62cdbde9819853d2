import { type Level, NEEDS, formatPrivileges } from '@/lib/config/grammars/access/privileges';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { normalValue } from '@/lib/ldap/entry';
import type { Answer } from '../answers';
import { barriersOf, describeRefusal } from '../operations/admission';
import { isBuiltIn } from '../operations/built-in/entries';
import { type QuestionResolver, bytesOf } from '../question-resolver';
import type { FullQuestion } from '../questions';
import type { SimulatedServer } from '../simulated-server';
import { type Trace, placeOf } from '../trace';
import { Unknown } from '../truth';
import { describeDecision } from './describe-decision';
import { decideAccess } from './evaluate';
import type { AccessRequest, Requester } from './request';

const VERBS: Readonly<Record<Level, string>> = {
  disclose: 'learn of',
  auth: 'authenticate with',
  compare: 'compare',
  search: 'search',
  read: 'read',
  add: 'add',
  delete: 'delete',
  write: 'write',
  manage: 'manage',
};

/** How an identity is named in a sentence. */
export function identityName({ dataset }: SimulatedServer, dn: NormalDn): string {
  return dn === ROOT_DN ? 'Anonymous' : (dataset.get(dn)?.dn ?? dn);
}

export function assumptionsAbout(server: SimulatedServer, { dn, connection }: Requester): string[] {
  const assumptions = [];
  if (dn !== ROOT_DN && !server.dataset.get(dn) && !server.isRootDn(dn)) {
    assumptions.push(`The dataset has no entry ${dn}. It is taken as a bound identity without an entry.`);
  }
  if (
    connection.ssf === undefined &&
    (connection.tls_ssf || connection.sasl_ssf || connection.transport_ssf)
  ) {
    assumptions.push(
      'ssf is not given and counts as 0. On a real connection it is the highest of the other strengths.',
    );
  }
  return assumptions;
}

function objectOf({ entry, attribute, value }: AccessRequest): string {
  const name = entry.dn || 'the root DSE';
  if (attribute.name === 'entry') return `the entry ${name}`;
  return `${value === undefined ? '' : 'this value of '}${attribute.name} of ${name}`;
}

/** A search returns an attribute only with its entry. This gives the line that hides that. */
export function whyEntryIsHidden(
  server: SimulatedServer,
  request: AccessRequest,
  level: Level,
): Span | undefined {
  if (request.attribute.name === 'entry' || (level !== 'read' && level !== 'search')) return undefined;
  const onEntry = decideAccess(server.accessDatabaseOf(request.entry.normalDn), {
    ...request,
    attribute: server.schema.builtIn('entry'),
    value: undefined,
  });
  return onEntry.allows('read') === false ? onEntry.span : undefined;
}

function obstaclesTo(server: SimulatedServer, request: AccessRequest, level: Level): string[] {
  const [barrier] = barriersOf(server, request, NEEDS[level]);
  const obstacles = barrier ? [describeRefusal(server, barrier)] : [];
  const hiding = whyEntryIsHidden(server, request, level);
  if (!hiding) return obstacles;
  const { file, line } = placeOf(server.config, hiding);
  const who = identityName(server, request.requester.dn);
  return [...obstacles, `${who} cannot read the entry itself (${file}:${line}), so no search returns it.`];
}

export function answerAccess(
  server: SimulatedServer,
  resolver: QuestionResolver,
  question: FullQuestion<'access'>,
  trace?: Trace,
): Answer<'access'> {
  const requester = resolver.requester(question.as, question.connection);
  const entry = resolver.entry(question.entry);
  const attribute = resolver.attribute(question.attribute);
  const value =
    question.value === undefined ? undefined : normalValue(attribute, bytesOf(question.value), server.schema);
  const request = { requester, entry, attribute, value };
  const database = server.accessDatabaseOf(entry.normalDn);
  const decision = decideAccess(database, request, trace);
  const allowed = decision.allows(question.level);

  const assumptions = assumptionsAbout(server, requester);
  if (entry.unknownContents && !isBuiltIn(entry))
    assumptions.push(`The dataset has no entry ${entry.dn}. It is taken to exist, with unknown attributes.`);
  if (!database.definition && entry.unknownContents)
    assumptions.push('No database holds it, so only the global rules are tried.');
  const obstacles = allowed === true ? obstaclesTo(server, request, question.level) : [];
  const verdict =
    allowed instanceof Unknown
      ? { undetermined: allowed.reason }
      : { allowed, access: formatPrivileges(decision.granted), ...(obstacles.length > 0 && { obstacles }) };
  const answer = assumptions.length > 0 ? { ...verdict, assumptions } : verdict;
  if (!trace) return answer;
  const act = `${VERBS[question.level]} ${objectOf(request)}`;
  const who = identityName(server, requester.dn);
  const claim =
    allowed instanceof Unknown
      ? `It cannot be told whether ${who} can ${act}`
      : `${who} ${allowed ? 'can' : 'cannot'} ${act}`;
  const why = describeDecision(database, request, decision, question.level);
  return {
    ...answer,
    summary: `${claim}: ${why.charAt(0).toLowerCase()}${why.slice(1)}`,
    trace: trace.steps,
  };
}
