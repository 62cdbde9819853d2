import type { Config } from '@/lib/config/model/types';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { subjectAsDn } from '@/lib/ldap/dn/certificate-subject';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { parseChange } from '@/lib/ldap/ldif/change';
import { toBase64 } from '@/lib/ldap/value';
import { answerAccess, assumptionsAbout, identityName } from './access/answer';
import type { Answer, AnswerEntry, Verdicts } from './answers';
import { mapSaslLogin } from './identity/map';
import { proxy } from './identity/proxy';
import { answerLimits } from './limits/answer';
import { bind } from './operations/bind';
import { compare } from './operations/compare';
import { OperationEnded, Operation, type OperationResult } from './operations/operation';
import { featureLine } from './operations/restrictions';
import { resultName } from './operations/result-codes';
import { search } from './operations/search/search';
import type { FoundEntry } from './operations/search/visible';
import { tryChange } from './operations/write/change';
import { QuestionResolver, bytesOf, orBadQuestion, requireWellFormedDn } from './question-resolver';
import {
  BadQuestion,
  type ConnectionInput,
  type FullQuestion,
  type Question,
  parseQuestion,
} from './questions';
import { whySlapdRefuses } from './refusal';
import { SimulatedServer } from './simulated-server';
import { Trace } from './trace';
import { Unknown } from './truth';

type Verdict = Verdicts[keyof Verdicts] & { readonly summary: string };

const UNBOUND_CLIENT =
  'The client sends no bind. Most send an anonymous one first, as ldapsearch -x does, and disallow bind_anon refuses that.';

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

function resultOf(
  operation: Operation,
  steps: () => OperationResult,
): Verdicts['bind'] & { summary: string } {
  const { result, reason } = operation.run(steps);
  if (result instanceof Unknown) throw new OperationEnded(result, reason);
  const name = resultName(result);
  return {
    result,
    resultName: name,
    summary: `The ${operation.requester.operation} ends with ${result} (${name}). ${reason}`,
  };
}

/** Answers questions about one configuration and one dataset. No question changes either. */
export class Simulator {
  readonly server: SimulatedServer;
  readonly resolver: QuestionResolver;
  private readonly refusal: string | undefined;

  constructor(config: Config, dataset?: Dataset) {
    this.server = new SimulatedServer(config, dataset);
    this.resolver = new QuestionResolver(this.server);
    this.refusal = whySlapdRefuses(config);
  }

  /** Throws `BadQuestion` for a question that cannot be asked. */
  answer<Q extends Question>(question: Q, options?: { trace?: boolean }): Answer<Q['kind']>;
  answer(question: unknown, options?: { trace?: boolean }): Answer;
  answer(input: unknown, { trace: isTraced = true } = {}): Answer {
    const question = parseQuestion(input);
    const trace = isTraced ? new Trace(this.server.config) : undefined;
    if (this.refusal)
      return { undetermined: this.refusal, ...(trace && { summary: this.refusal, trace: [] }) };
    if (question.kind === 'access') return answerAccess(this.server, this.resolver, question, trace);

    const assumptions = new Set<string>();
    const start = (kind: string, as: string, connection?: ConnectionInput): Operation => {
      const requester = this.resolver.requester(as, connection, kind);
      for (const assumption of assumptionsAbout(this.server, requester)) assumptions.add(assumption);
      if (kind !== 'bind' && requester.dn === ROOT_DN && featureLine(this.server, 'disallow', 'bind_anon'))
        assumptions.add(UNBOUND_CLIENT);
      return new Operation(this.server, requester, trace, assumptions);
    };
    let answer: Answer;
    try {
      answer = this.simulate(question, start);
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

  private simulate(
    question: Exclude<FullQuestion, { kind: 'access' }>,
    start: (kind: string, as: string, connection?: ConnectionInput) => Operation,
  ): Verdict {
    const { connection } = question;
    switch (question.kind) {
      case 'bind': {
        const operation = start('bind', '', connection && { ...connection, realDn: undefined });
        return resultOf(operation, () => bind(operation, requireWellFormedDn('entry', question.entry)));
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
        const operation = start('search', question.as, connection);
        const request = {
          ...question,
          base: requireWellFormedDn('base', question.base),
          filter: orBadQuestion('filter', parseFilter(question.filter)),
        };
        const found: FoundEntry[] = [];
        return {
          ...resultOf(operation, () => search(operation, request, found)),
          entries: found.map(asJson),
        };
      }
      case 'change': {
        const change = orBadQuestion('ldif', parseChange(question.ldif));
        const operation = start(change.kind === 'modrdn' ? 'rename' : change.kind, question.as, connection);
        return resultOf(operation, () => tryChange(operation, change));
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

export function createSimulator(config: Config, dataset?: Dataset): Simulator {
  return new Simulator(config, dataset);
}
