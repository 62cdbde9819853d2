import type { Config } from '@/lib/config/model/types';
import { Dataset } from '@/lib/ldap/dataset/dataset';
import { DatasetBranch } from '@/lib/ldap/dataset/dataset-branch';
import { subjectAsDn } from '@/lib/ldap/dn/certificate-subject';
import { ROOT_DN, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { parseChange } from '@/lib/ldap/ldif/change';
import { toBase64 } from '@/lib/ldap/value';
import { answerAccess, assumptionsAbout, identityName } from './access/answer';
import { type Answer, type AnswerEntry, type Hint, type Verdicts, hintAt } from './answers';
import { danglingHints, loginHints, policyChangeHints, seedHints } from './hints';
import { mapSaslLogin } from './identity/map';
import { proxy } from './identity/proxy';
import { answerLimits } from './limits/answer';
import { bind } from './operations/bind';
import { compare } from './operations/compare';
import {
  ACCESS_RULES,
  OperationEnded,
  Operation,
  type OperationResult,
  requestContext,
} from './operations/operation';
import { featureLine } from './operations/restrictions';
import { RESULT, resultName } from './operations/result-codes';
import { search } from './operations/search/search';
import type { FoundEntry } from './operations/search/visible';
import { type ChangeSubject, makeChange, subjectOf } from './operations/write/change';
import { effectsAsLdif, sideEffectsOf } from './operations/write/describe-effects';
import { modifyPassword } from './operations/write/password-modify';
import { memberOfHints } from './overlays/memberof-hints';
import {
  QuestionResolver,
  bytesOf,
  optionalBytes,
  orBadQuestion,
  requireWellFormedDn,
} from './question-resolver';
import {
  BadQuestion,
  type ConnectionInput,
  type FullQuestion,
  type Question,
  misspeltFields,
  parseQuestion,
  timeOf,
} from './questions';
import { whySlapdRefuses } from './refusal';
import { SimulatedServer } from './simulated-server';
import { assumptionAboutExporter } from './stored/hidden-values';
import type { ComputedValues } from './stored/computed-values';
import { assumptionAbout, computedValuesIn, withoutComputedValues } from './stored/stored-dataset';
import { assumptionAboutEntry } from './stored/unloadable';
import { Trace, placeOf } from './trace';
import { Unknown } from './truth';

type Verdict = Verdicts[keyof Verdicts] & { readonly summary: string };
type ResultVerdict = Verdicts['change'] & { readonly summary: string };

type OperationQuestion = Exclude<FullQuestion, { kind: 'access' }>;

const MAX_FAULTY_FOUND = 3;
const LOST_TRACK = 'An earlier question was undetermined. It is taken to have changed no entry but its own.';
const UNBOUND_CLIENT =
  'The client sends no bind. Most send an anonymous one first, as ldapsearch -x does, and disallow bind_anon refuses that.';

function resultOf(
  operation: Operation,
  steps: () => OperationResult,
  name = operation.requester.operation,
): ResultVerdict {
  const { result, reason, ended } = operation.run(steps);
  if (result instanceof Unknown) throw new OperationEnded(result, reason);
  const { refusedBy: overlay = ACCESS_RULES, span } = ended ?? {};
  return {
    result,
    resultName: resultName(result),
    ...(span &&
      overlay !== ACCESS_RULES && {
        refusal: { overlay, reason, ...placeOf(operation.server.config, span) },
      }),
    summary: `The ${name} ends with ${result} (${resultName(result)}). ${reason}`,
  };
}

/** Whether a clause that did not match may be why the requester got less. */
function isDenial(answer: Answer): boolean {
  if ('allowed' in answer) return !answer.allowed;
  if ('entries' in answer && answer.entries.length === 0) return true;
  return (
    'result' in answer &&
    (answer.result === RESULT.insufficientAccessRights || answer.result === RESULT.noSuchObject)
  );
}

function asJson({ dn, attributes }: FoundEntry): AnswerEntry {
  for (const name in attributes) {
    const values = attributes[name] ?? [];
    if (values.every((value) => typeof value === 'string')) continue;
    Object.assign(attributes, {
      [name]: values.map((value) => (typeof value === 'string' ? value : { base64: toBase64(value) })),
    });
  }
  return { dn, attributes } as AnswerEntry;
}

interface AnswerOptions {
  readonly trace?: boolean | 'brief';
}

export interface SimulatorOptions {
  /** What a question does to the entries stays for the later ones. The given dataset stays as it is. */
  readonly keepsChanges?: boolean;
  /** What is not stored of the dataset. By default, what this configuration's overlays would have computed. */
  readonly computedValues?: ComputedValues;
}

/** Answers questions about one configuration and one dataset. */
export class Simulator {
  readonly server: SimulatedServer;
  readonly resolver: QuestionResolver;
  private readonly refusal: string | undefined;
  private readonly kept: DatasetBranch | undefined;
  private readonly computedValues: ComputedValues;
  private readonly assumptionsOnData: readonly string[];
  private hasLostTrack = false;

  constructor(
    config: Config,
    /** The entries as they were given. */
    readonly exported = new Dataset(config.schema),
    private readonly options: SimulatorOptions = {},
  ) {
    this.computedValues = options.computedValues ?? computedValuesIn(exported, config);
    const dataset = withoutComputedValues(exported, this.computedValues);
    this.kept = options.keepsChanges ? new DatasetBranch(dataset) : undefined;
    this.server = new SimulatedServer(config, this.kept ?? dataset);
    this.assumptionsOnData = [
      assumptionAbout(this.computedValues),
      assumptionAboutExporter(this.server),
    ].filter((each) => each !== undefined);
    this.resolver = new QuestionResolver(this.server);
    this.refusal = whySlapdRefuses(config);
  }

  /** A change of configuration leaves what is stored, so the export is read as that of the server before it. */
  succeeding({ computedValues }: Simulator): Simulator {
    if (computedValues === this.computedValues) return this;
    return new Simulator(this.server.config, this.exported, { ...this.options, computedValues });
  }

  /** Throws `BadQuestion` for a question that cannot be asked. */
  answer<Q extends Question>(question: Q, options?: AnswerOptions): Answer<Q['kind']>;
  answer(question: unknown, options?: AnswerOptions): Answer;
  answer(input: unknown, { trace: isTraced = true }: AnswerOptions = {}): Answer {
    const question = parseQuestion(input);
    const trace = isTraced ? new Trace(this.server.config, isTraced === 'brief') : undefined;
    if (this.refusal)
      return { undetermined: this.refusal, ...(trace && { summary: this.refusal, trace: [] }) };
    const { server, resolver } = this;
    const hints: Hint[] = [];
    // Only an answer that is explained is worth a second operation.
    if (trace && 'as' in question)
      hints.push(
        ...loginHints(server, resolver.requester(question.as, question.connection), timeOf(question)),
      );
    const onEntries = this.assumptionsOnEntries(question);
    const answer =
      question.kind === 'access'
        ? answerAccess(server, resolver, question, trace)
        : this.answerOperation(question, trace, hints);
    if (trace && isDenial(answer))
      for (const [text, span] of trace.surprises) hints.push(hintAt(server, span, text));
    if (!hints.some(({ offersSeed }) => offersSeed)) hints.push(...seedHints(server, answer));
    const general = [
      ...misspeltFields(input, question),
      ...this.assumptionsOnData,
      ...onEntries,
      ...(trace ? this.assumptionsOnFound(answer, onEntries) : []),
      ...(this.hasLostTrack ? [LOST_TRACK] : []),
    ];
    const assumptions = general.length > 0 ? [...(answer.assumptions ?? []), ...general] : answer.assumptions;
    return hints.length > 0 || assumptions
      ? { ...answer, ...(assumptions && { assumptions }), ...(hints.length > 0 && { hints }) }
      : answer;
  }

  private assumptionsOn(dns: readonly unknown[]): string[] {
    const { server } = this;
    const assumptions = dns.map((text) => {
      const dn = typeof text === 'string' ? normalizeDn(text, server.schema) : undefined;
      return dn?.ok ? assumptionAboutEntry(server, dn.value) : undefined;
    });
    return [...new Set(assumptions)].filter((each) => each !== undefined);
  }

  /** Those of the question's own entries that slapd would not load. */
  private assumptionsOnEntries(question: FullQuestion): string[] {
    const { as, entry, base } = question as Partial<Record<'as' | 'entry' | 'base', unknown>>;
    return this.assumptionsOn([as, entry, base]);
  }

  private assumptionsOnFound(answer: Answer, known: readonly string[]): string[] {
    const found = 'entries' in answer ? answer.entries.map(({ dn }) => dn) : [];
    return this.assumptionsOn(found)
      .filter((each) => !known.includes(each))
      .slice(0, MAX_FAULTY_FOUND);
  }

  private answerOperation(question: OperationQuestion, trace: Trace | undefined, hints: Hint[]): Answer {
    const assumptions = new Set<string>();
    const start = (kind: string, as: string, connection?: ConnectionInput): Operation => {
      const requester = this.resolver.requester(as, connection, kind);
      for (const assumption of assumptionsAbout(this.server, requester)) assumptions.add(assumption);
      if (kind !== 'bind' && requester.dn === ROOT_DN && featureLine(this.server, 'disallow', 'bind_anon'))
        assumptions.add(UNBOUND_CLIENT);
      return new Operation(
        this.server,
        requester,
        trace,
        assumptions,
        requestContext(requester, timeOf(question)),
      );
    };
    let answer: Answer;
    try {
      answer = this.simulate(question, start, hints);
    } catch (error) {
      if (!(error instanceof OperationEnded)) throw error;
      answer = { undetermined: error.message, summary: `This cannot be told. ${error.message}` };
    }
    const { summary, ...verdict } = answer;
    return {
      ...verdict,
      ...(assumptions.size > 0 && { assumptions: [...assumptions] }),
      ...(trace && { summary, trace: trace.steps }),
    };
  }

  /** Runs an operation that may change entries, and keeps its changes if asked to. */
  private write(
    operation: Operation,
    subject: ChangeSubject,
    steps: () => OperationResult,
    hints: Hint[],
    name?: string,
  ): ResultVerdict {
    const { server, kept } = this;
    const { effects } = operation.context;
    const named = normalizeDn(subject.dn, server.schema);
    const dn = named.ok ? named.value : undefined;
    try {
      const verdict = resultOf(operation, steps, name);
      const attributes = new Set(
        subject.attributes.map((each) => server.schema.describe(each)?.name ?? each),
      );
      const sideEffects = sideEffectsOf(effects, { dn, attributes });
      const written = { effects: effectsAsLdif(effects), ...(sideEffects.length > 0 && { sideEffects }) };
      if (operation.trace)
        hints.push(
          ...operation.context.hints.values(),
          ...policyChangeHints(operation),
          ...danglingHints(operation),
        );
      if (effects.branch) kept?.merge(effects.branch);
      return { ...verdict, ...written };
    } catch (error) {
      if (!kept || !(error instanceof OperationEnded)) throw error;
      this.hasLostTrack = true;
      if (dn && operation.requester.operation !== 'bind')
        server.doubt(
          dn,
          `An earlier change of ${subject.dn} was undetermined, so what it holds is not known.`,
        );
      throw error;
    }
  }

  private simulate(
    question: OperationQuestion,
    start: (kind: string, as: string, connection?: ConnectionInput) => Operation,
    hints: Hint[],
  ): Verdict {
    const { connection } = question;
    switch (question.kind) {
      case 'bind': {
        const operation = start('bind', '', connection && { ...connection, realDn: undefined });
        const entry = requireWellFormedDn('entry', question.entry);
        const steps = (): OperationResult => bind(operation, entry, optionalBytes(question.password));
        const { effects, ...verdict } = this.write(operation, { dn: entry, attributes: [] }, steps, hints);
        return effects ? { ...verdict, effects } : verdict;
      }
      case 'compare': {
        const operation = start('compare', question.as, connection);
        return resultOf(operation, () =>
          compare(
            operation,
            requireWellFormedDn('entry', question.entry),
            question.attribute,
            bytesOf(question.value),
          ),
        );
      }
      case 'search': {
        const started = start('search', question.as, connection);
        const operation = started.actingAs({ ...started.requester, isScanning: question.scope !== 'base' });
        const request = {
          ...question,
          base: requireWellFormedDn('base', question.base),
          filter: orBadQuestion('filter', parseFilter(question.filter)),
        };
        const found: FoundEntry[] = [];
        try {
          return {
            ...resultOf(operation, () => search(operation, request, found)),
            entries: found.map(asJson),
          };
        } finally {
          hints.push(...memberOfHints(operation, request, found));
        }
      }
      case 'change': {
        const change = orBadQuestion('ldif', parseChange(question.ldif));
        const operation = start(change.kind === 'modrdn' ? 'rename' : change.kind, question.as, connection);
        return this.write(operation, subjectOf(change), () => makeChange(operation, change), hints);
      }
      case 'password': {
        const operation = start('modify', question.as, connection);
        const change = {
          entry: requireWellFormedDn('entry', question.entry),
          newPassword: bytesOf(question.newPassword),
          oldPassword: optionalBytes(question.oldPassword),
        };
        const subject = { dn: change.entry || question.as, attributes: ['userPassword'] };
        return this.write(
          operation,
          subject,
          () => modifyPassword(operation, change),
          hints,
          'password change',
        );
      }
      case 'limits':
        return answerLimits(
          start('search', question.as, connection),
          this.resolver.dn('base', question.base),
        );
      case 'identity': {
        const isExternal = question.mechanism.toUpperCase() === 'EXTERNAL';
        const user = isExternal ? subjectAsDn(question.user) : question.user;
        if (isExternal) this.resolver.dn('user', user);
        const dn = mapSaslLogin(start('search', '', connection), { ...question, user });
        if (dn === undefined) throw new BadQuestion('user', 'This name does not make a valid DN.');
        return { dn, summary: `${user} becomes ${dn || 'anonymous'}.` };
      }
      case 'proxy': {
        if (!/^(dn:|u:|anonymous$|$)/i.test(question.to))
          throw new BadQuestion('to', 'It must start with dn: or u:.');
        const operation = start('search', question.as, connection);
        const { allowed, dn, reason } = proxy(operation, question.to, question.mechanism);
        const whom = dn === undefined ? question.to : dn || 'anonymous';
        return {
          allowed,
          dn,
          summary: `${identityName(this.server, operation.requester.dn)} ${allowed ? 'may' : 'may not'} act as ${whom}. ${reason}`,
        };
      }
    }
  }
}

export function createSimulator(config: Config, dataset?: Dataset, options?: SimulatorOptions): Simulator {
  return new Simulator(config, dataset, options);
}
