// Judges the samples of one kind of request on both sides.
import { valueAt } from '@/lib/base/memo';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { WHO_AM_I } from '@/lib/ldap/oids';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { refusalOf } from '@/lib/simulator/operations/admission';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { BadQuestion } from '@/lib/simulator/questions';
import type { RequestShape, Sample } from '@/lib/traffic/digest-schema';
import { type BeforeAndAfter, onBothSides } from '../impact/comparison';
import { type Session, saslRefusal, sessionOf, verdictOnQuestion, verdictOnSimpleBind } from './logins';
import { type Asker, askerOf, entryOf, wholeQuestion } from './questions';
import { SearchReplay } from './searches';
import type { Sides } from './sides';
import { type Verdict, agreedVerdict, resultDifference, undetermined } from './verdict';
import { verdictWithoutValues } from './without-values';

type Samples = readonly [Sample, ...Sample[]];

interface KnownAsker {
  readonly given: BeforeAndAfter<Asker>;
  session?: Session;
}

const UNKNOWN_IDENTITY = "The log lacks its connection's bind, so who asked is not known.";
const UNKNOWN_CONNECTION = 'The answer depends on its address or on TLS, which the log does not show.';

export class Replayer {
  private readonly sessions = new Map<string, KnownAsker>();

  constructor(readonly sides: Sides) {}

  /** Each sample with its verdict. Samples that ask the same thing share their answers. */
  *verdictsOn(shape: RequestShape): Generator<[Sample, Verdict]> {
    const alike = new Map<string, Sample[]>();
    for (const sample of shape.samples) {
      const { dn, filter, lacks, pageSize, value, change } = sample;
      const key = JSON.stringify([this.askerKey(sample), dn, filter, lacks, pageSize, value, change]);
      valueAt(alike, key, () => []).push(sample);
    }
    for (const [first, ...others] of alike.values())
      if (first) yield* this.verdictsOnAlike(shape, [first, ...others]);
  }

  private askerKey({ as, realDn, connection }: Sample): string {
    const { bind, sasl } = connection;
    const isToldApart = this.sides.connections.conditions.length > 0;
    return JSON.stringify([as, realDn, isToldApart ? connection : [bind, sasl]]);
  }

  private *verdictsOnAlike(shape: RequestShape, samples: Samples): Generator<[Sample, Verdict]> {
    const { sides } = this;
    const [first] = samples;
    const { cases, conditions } = sides.connections;
    const isOpen = first.connection.address === undefined && conditions.length > 0;
    const judges =
      first.as === undefined
        ? [() => undetermined(UNKNOWN_IDENTITY)]
        : (isOpen ? cases : [undefined]).map((facts) => this.judgeFor(shape, samples, facts));
    for (const sample of samples) {
      const verdict = agreedVerdict(
        judges.map((judge) => judge(sample)),
        UNKNOWN_CONNECTION,
      );
      const isHarmless =
        verdict.difference?.effect === 'undetermined' &&
        sides.leavesAlone(shape.kind, entryOf({ shape, sample }));
      yield [sample, isHarmless ? { fits: verdict.fits } : verdict];
    }
  }

  /** `facts` stand in for a connection that the log does not show. */
  private judgeFor(
    shape: RequestShape,
    samples: Samples,
    facts?: SimulatedConnection,
  ): (sample: Sample) => Verdict {
    const { sides } = this;
    const [first] = samples;
    const known = valueAt(
      this.sessions,
      `${this.askerKey(first)} ${JSON.stringify(facts)}`,
      (): KnownAsker => ({
        given: onBothSides((side) => {
          const { as, connection } = askerOf(first, sides.simulators[side].server.config);
          return { as, connection: { ...connection, ...facts } };
        }),
      }),
    );
    const { given } = known;
    if (shape.kind === 'bind' && first.connection.bind !== 'sasl')
      return (sample) => asLogin(verdictOnSimpleBind(sides, sample, given));
    const unadmitted = shape.kind === 'bind' && saslRefusal(sides, given);
    if (unadmitted) return ({ result = RESULT.success }) => asLogin({ ...unadmitted, before: { result } });
    const session = (known.session ??= sides.isSame ? { askers: given } : sessionOf(sides, first, given));
    const askers = 'askers' in session ? session.askers : given;
    const search = shape.kind === 'search' ? new SearchReplay(sides, shape, samples, askers) : undefined;
    return (sample) => {
      const verdict = search?.verdictOn(sample) ?? this.verdictOnOther(shape, sample, askers);
      if ('askers' in session || (shape.kind === 'extended' && shape.oid !== WHO_AM_I)) return verdict;
      const { after, difference } = session.verdict;
      const logged =
        sample.result === undefined ? undefined : { result: sample.result, entries: sample.entries };
      return {
        ...verdict,
        before: verdict.before ?? logged,
        after: after && { ...after, ...(search && { entries: 0 }) },
        difference,
      };
    };
  }

  private verdictOnOther(shape: RequestShape, sample: Sample, askers: BeforeAndAfter<Asker>): Verdict {
    const { sides } = this;
    if (shape.kind === 'bind') return {};
    if (shape.kind === 'extended') return shape.oid === WHO_AM_I ? this.verdictOnWhoAmI(sample, askers) : {};
    const { before, after } = onBothSides((side) => wholeQuestion({ shape, sample }, askers[side]));
    // The dataset is from before the change or after it, so the whole change counts only where it fits.
    const whole = before && after && verdictOnQuestion(sides, { before, after }, sample.result);
    return whole?.fits ? whole : verdictWithoutValues(sides, { shape, sample }, askers);
  }

  private verdictOnWhoAmI({ result }: Sample, askers: BeforeAndAfter<Asker>): Verdict {
    try {
      const { before, after } = onBothSides((side) => {
        const { server, resolver } = this.sides.simulators[side];
        const requester = resolver.requester(askers[side].as, askers[side].connection);
        const refused = refusalOf(server, requester, 'whoami', ROOT_DN)?.ended.result;
        return { dn: requester.dn, result: typeof refused === 'number' ? refused : RESULT.success };
      });
      const otherIdentity = { effect: 'fewer-values', words: 'would name another identity' } as const;
      return {
        before: { result: before.result },
        after: { result: after.result },
        fits: before.result === result,
        difference:
          before.result === after.result
            ? before.dn === after.dn
              ? undefined
              : otherIdentity
            : resultDifference(before.result, after.result),
      };
    } catch (error) {
      if (error instanceof BadQuestion) return undetermined('Its bind DN cannot be read with this schema.');
      throw error;
    }
  }
}

function asLogin(verdict: Verdict): Verdict {
  const { difference } = verdict;
  return difference?.effect === 'refused'
    ? { ...verdict, difference: { ...difference, effect: 'cannot-log-in' } }
    : verdict;
}
