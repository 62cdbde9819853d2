// Replays binds, and finds what a change does to the identity that a later request runs as.
import { normalDnWord } from '@/lib/config/meaning/normal-words';
import { ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { refusalOf } from '@/lib/simulator/operations/admission';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Question } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { type Place, placeOf } from '@/lib/simulator/trace';
import { isError } from '@/lib/traffic/describe';
import type { LoggedConnection, Sample, ShapeFacts } from '@/lib/traffic/digest-schema';
import { type BeforeAndAfter, onBothSides } from '../impact/comparison';
import { blameLater } from './blame';
import { type Asker, proxyQuestion } from './questions';
import type { Sides } from './sides';
import {
  type Verdict,
  agreedVerdict,
  answerOf,
  resultDifference,
  resultInWords,
  undetermined,
} from './verdict';
import { verdictWithoutValues } from './without-values';

const BIND: ShapeFacts = { kind: 'bind', target: '', attributes: [] };

/** With these, slapd reads no password. */
const WITHOUT_PASSWORD = /^(?:EXTERNAL|GSS|GS2)/;

/** Compares the results of a question that the log holds in full. Undefined if either is undetermined. */
export function verdictOnQuestion(
  { simulators }: Sides,
  questions: BeforeAndAfter<Question>,
  logged: number | undefined,
): Verdict | undefined {
  const { before, after } = onBothSides((side) => answerOf(simulators[side], questions[side]));
  if (!('result' in before) || !('result' in after)) return undefined;
  const blame = blameLater(simulators, questions);
  return {
    before: { result: before.result },
    after: { result: after.result },
    fits: logged === undefined ? undefined : before.result === logged,
    difference:
      before.result === after.result
        ? undefined
        : { ...resultDifference(before.result, after.result), question: questions.after, blame },
  };
}

function resultOfWrongPassword({ server, resolver }: Simulator, { connection }: Asker, dn: string): number {
  const normal = normalDnWord(dn, server.schema) as NormalDn;
  const result = refusalOf(server, resolver.requester('', connection), 'bind', normal)?.ended.result;
  return typeof result === 'number' ? result : RESULT.invalidCredentials;
}

function isRootDn({ server }: Simulator, dn: string): boolean {
  return server.isRootDn(normalDnWord(dn, server.schema));
}

export function verdictOnSimpleBind(sides: Sides, sample: Sample, askers: BeforeAndAfter<Asker>): Verdict {
  const { dn, as, result } = sample;
  const withPassword = (password?: string): Verdict | undefined =>
    verdictOnQuestion(
      sides,
      onBothSides((side) => ({
        kind: 'bind',
        entry: dn,
        connection: askers[side].connection,
        ...(password !== undefined && { password }),
      })),
      result,
    );
  const hasFailed = result !== undefined && isError(result);
  if (dn === '')
    return (hasFailed && [withPassword('any')].find((each) => each?.fits)) || (withPassword() ?? {});
  if (as === '') return withPassword('') ?? {};
  const right = withPassword();
  if (sides.has('rootpw') && !right?.difference && isRootDn(sides.simulators.before, dn))
    return undetermined('The rootpw changes, and the log lacks the password that it sends.', right);
  if (!hasFailed) {
    if (right && right.fits !== false) return right;
    // The dataset may lack the entry or its password. The login still needs the same access.
    const anonymous = onBothSides((side) => ({ ...askers[side], as: '' }));
    return { ...verdictWithoutValues(sides, { shape: BIND, sample }, anonymous), fits: right?.fits };
  }
  const { before, after } = onBothSides((side) =>
    resultOfWrongPassword(sides.simulators[side], askers[side], dn),
  );
  const wrong: Verdict = {
    before: { result: before },
    after: { result: after },
    fits: before === result,
    difference: before === after ? undefined : resultDifference(before, after),
  };
  const cases = [right, wrong, withPassword('')].filter((each) => each !== undefined);
  // Other errors, such as that of an old protocol version, come before all that a configuration decides.
  if (!cases.some(({ fits }) => fits)) return { fits: false };
  return agreedVerdict(cases, 'The log does not show whether the password was right.');
}

/** Who a request runs as on each side, or the verdict on all requests of a client that no longer gets so far. */
export type Session = { readonly askers: BeforeAndAfter<Asker> } | { readonly verdict: Verdict };

function cannotLogIn({ after, difference }: Verdict): Session | undefined {
  if (difference?.effect === 'undetermined') return { verdict: { difference } };
  if (!after || difference?.effect !== 'refused') return undefined;
  const words = `would never be sent, since the bind before them fails with ${resultInWords(after.result)}`;
  return { verdict: { after, difference: { ...difference, effect: 'refused', words } } };
}

/** slapd checks `security` and `restrict` before it tries the mechanism. */
export function saslRefusal({ simulators }: Sides, askers: BeforeAndAfter<Asker>): Verdict | undefined {
  const { before, after } = onBothSides((side) => {
    const { server, resolver } = simulators[side];
    return refusalOf(server, resolver.requester('', askers[side].connection), 'saslBind', ROOT_DN)?.ended;
  });
  if (before || typeof after?.result !== 'number') return undefined;
  const { result, span } = after;
  const blame = span && ((): Place => placeOf(simulators.after.server.config, span));
  return { after: { result }, difference: { ...resultDifference(RESULT.success, result), blame } };
}

/** The DN that a SASL name gets after the change. Undefined if that cannot be told. */
function mappedAfter(
  { simulators }: Sides,
  sasl: NonNullable<LoggedConnection['sasl']>,
  bound: string,
  askers: BeforeAndAfter<Asker>,
): string | undefined {
  const [user = '', realm] = sasl.mechanism === 'EXTERNAL' ? [sasl.user] : sasl.user.split(/@(?=[^@]*$)/);
  const candidates = [{ user: sasl.user }, ...(realm ? [{ user, realm }] : [])].map((name) =>
    onBothSides((side) => {
      const connection = { ...askers[side].connection, realDn: undefined };
      const answer = answerOf(simulators[side], { kind: 'identity', ...sasl, ...name, connection });
      return 'dn' in answer ? answer.dn : undefined;
    }),
  );
  if (candidates.every(({ before, after }) => before === after)) return bound;
  const { schema } = simulators.before.server;
  return candidates.find(
    ({ before }) => before !== undefined && normalDnWord(before, schema) === normalDnWord(bound, schema),
  )?.after;
}

function afterProxying(sides: Sides, askers: BeforeAndAfter<Asker>): Session {
  const questions = onBothSides((side) => proxyQuestion(askers[side].connection.realDn ?? '', askers[side]));
  const { before, after } = onBothSides((side) => {
    const answer = answerOf(sides.simulators[side], questions[side]);
    return 'allowed' in answer ? answer.allowed : undefined;
  });
  if (after || before === after) return { askers };
  if (after === undefined)
    return {
      verdict: undetermined(
        'Whether it may still act as another identity cannot be told.',
        {},
        questions.after,
      ),
    };
  const result = RESULT.authorizationDenied;
  const blame = blameLater(sides.simulators, questions);
  const difference = { ...resultDifference(RESULT.success, result), question: questions.after, blame };
  return { verdict: { after: { result }, difference } };
}

/** `sample` is any request after the bind, so the bind succeeded. */
export function sessionOf(sides: Sides, sample: Sample, given: BeforeAndAfter<Asker>): Session {
  const { realDn, connection } = sample;
  const bound = realDn ?? sample.as ?? '';
  const login = { count: 1, as: bound, dn: bound, connection, result: RESULT.success };
  const unproxied = onBothSides((side) => ({
    as: '',
    connection: { ...given[side].connection, realDn: undefined },
  }));
  const unadmitted = connection.bind === 'sasl' && cannotLogIn(saslRefusal(sides, unproxied) ?? {});
  if (unadmitted) return unadmitted;
  let askers = given;
  if (connection.bind === 'simple') {
    const refused = cannotLogIn(verdictOnSimpleBind(sides, login, unproxied));
    if (refused) return refused;
  } else if (connection.sasl) {
    const readsPassword = !WITHOUT_PASSWORD.test(connection.sasl.mechanism);
    if (readsPassword && verdictOnSimpleBind(sides, login, unproxied).difference)
      return {
        verdict: undetermined(
          `The change concerns logins, and ${connection.sasl.mechanism} is not simulated.`,
        ),
      };
    const dn = mappedAfter(sides, connection.sasl, bound, given);
    if (dn === undefined) return { verdict: undetermined('Who its SASL name becomes cannot be told.') };
    const { after } = given;
    askers = {
      ...given,
      after:
        realDn === undefined
          ? { ...after, as: dn }
          : { ...after, connection: { ...after.connection, realDn: dn } },
    };
  }
  return realDn === undefined ? { askers } : afterProxying(sides, askers);
}
