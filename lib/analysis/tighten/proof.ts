// Checks proposed rules by replay and impact, which know nothing of how they were made.
import { countOf } from '@/lib/base/plural';
import { scaled } from '@/lib/base/steps';
import { normalDnWord } from '@/lib/config/meaning/normal-words';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Question } from '@/lib/simulator/questions';
import { isError } from '@/lib/traffic/describe';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { BeforeAndAfter } from '../impact/comparison';
import { computeImpact } from '../impact/impact';
import type { ImpactFinding } from '../impact/types';
import { replayTraffic } from '../replay/replay';
import { isLoggedAs } from './own-clauses';
import { OwnRequests } from './own-requests';
import type { ProofStep } from './types';

export interface Proof {
  readonly steps: readonly ProofStep[];
  /** What the impact finds for the client itself. */
  readonly effects: readonly ImpactFinding[];
  readonly notes: readonly string[];
}

const MAX_FAULTS = 5;

const holds = (sentence: string): ProofStep => ({ holds: true, sentence });
const fails = (sentence: string): ProofStep => ({ holds: false, sentence });

/** A new application is meant to gain, so its own logged requests may fare better. */
function* replayStep(
  simulators: BeforeAndAfter<Simulator>,
  traffic: Traffic,
  client: NormalDn,
  mayGain: boolean,
): Generator<number, [ProofStep[], string[]]> {
  if (traffic.leftOut > 0 && !mayGain)
    return [
      [
        fails(
          `The traffic leaves out ${countOf(traffic.leftOut, 'request')}, which may be this client's. Use a shorter log, or the tighten command.`,
        ),
      ],
      [],
    ];
  const own = new OwnRequests();
  const isClient = isLoggedAs(client, simulators.before.server.schema);
  const { clients, notes } = yield* replayTraffic(simulators, traffic, {
    onVerdict: (sample, verdict, shape) =>
      !mayGain && isClient(sample.realDn ?? sample.as) && own.add(sample, verdict, shape),
  });
  const findings = clients.flatMap(({ name, findings: each }) =>
    each.map((finding) => ({ name, ...finding })),
  );
  const changed = findings.find(({ effect }) => effect !== 'undetermined' && !(mayGain && effect === 'more'));
  const open = findings.reduce(
    (sum, { effect, requests }) => sum + (effect === 'undetermined' ? requests : 0),
    0,
  );
  const unknown = traffic.clients.find(({ type }) => type === 'unknown')?.requests;
  const warning =
    unknown &&
    `The log lacks the bind before ${countOf(unknown, 'request')}. Any that are this client's own are not provided for.`;
  const step = changed
    ? fails(`Replay finds a difference. ${changed.name}: ${changed.sentence}`)
    : holds(
        `Replay: ${countOf(traffic.requests - open, 'logged request gets', 'logged requests get')} the same answers.` +
          (open > 0 ? ` For ${countOf(open, 'more', 'more')}, the answer cannot be told.` : ''),
      );
  return [
    [step, ...own.faults.slice(0, MAX_FAULTS).map(fails)],
    [...own.doubts.slice(0, MAX_FAULTS), ...(warning ? [warning] : []), ...notes.slice(0, 1)],
  ];
}

function exampleStep({ after }: BeforeAndAfter<Simulator>, question: Question<'search'>): ProofStep {
  const answer = after.answer(question);
  const isCutOff = 'result' in answer && answer.result === RESULT.sizeLimitExceeded;
  const outcome = isCutOff
    ? 'The rules allow it, but a size limit cuts it off. Give the application a `limits` line too.'
    : answer.summary;
  return {
    holds: isCutOff || ('result' in answer && !isError(answer.result)),
    sentence: `The search for \`${question.filter}\`: ${outcome}`,
  };
}

export function* prove(
  simulators: BeforeAndAfter<Simulator>,
  client: NormalDn,
  traffic: Traffic | undefined,
  examples: readonly Question<'search'>[],
): Generator<number, Proof> {
  const mayGain = examples.length > 0;
  const [replay = [], fit = []] = traffic
    ? yield* scaled(replayStep(simulators, traffic, client, mayGain), 0, 0.4)
    : [];
  const impact = yield* scaled(computeImpact(simulators, { skipsWays: true }), 0.4, 1);
  const { schema } = simulators.after.server;
  const isOwn = ({ kind, identities }: ImpactFinding): boolean =>
    (kind === 'access' || kind === 'proxy') &&
    identities.length > 0 &&
    identities.every((dn) => normalDnWord(dn, schema) === client);
  const effects = impact.findings.filter(isOwn);
  const other = impact.findings.find((finding) => !isOwn(finding));
  const gain = effects.find(({ direction }) => direction === 'gain');
  const steps = [
    ...examples.map((question) => exampleStep(simulators, question)),
    ...replay,
    other
      ? fails(`Impact finds that others are affected. ${other.sentence}`)
      : holds("Impact: everybody else's access stays the same."),
    !mayGain &&
      (gain ? fails(`Impact finds a gain. ${gain.sentence}`) : holds('Impact: the client gains nothing.')),
  ];
  return { steps: steps.filter((step) => !!step), effects, notes: [...fit, ...impact.notes] };
}
