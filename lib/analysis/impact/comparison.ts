import { countOf } from '@/lib/base/plural';
import type { Config } from '@/lib/config/model/types';
import { maskSecrets } from '@/lib/config/secrets';
import { sourceFromText } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import { isSecretName } from '@/lib/ldap/secret-values';
import type { Answer } from '@/lib/simulator/answers';
import type { Question } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { excerpt, placeOf } from '@/lib/simulator/trace';
import { Population, namedIdentities } from '../partition/population';
import type { ImpactFinding, QuotedLine, SideName } from './types';

export type BeforeAndAfter<T> = Readonly<Record<SideName, T>>;

export const SIDES = ['before', 'after'] as const;

const MAX_QUOTE_LENGTH = 400;

export function onBothSides<T>(make: (side: SideName) => T): BeforeAndAfter<T> {
  return { before: make('before'), after: make('after') };
}

export function quoteLine(config: Config, span: Span): QuotedLine {
  const { text } = maskSecrets(sourceFromText(span.file, excerpt(config, span)));
  return {
    ...placeOf(config, span),
    text: text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}…` : text,
  };
}

const MAX_VALUES_SHOWN = 3;

/** An overlay often leaves the result code as it is, so an example also says what else differs. */
function withDetails(answer: Answer, question: Question): Answer {
  const effects = ('sideEffects' in answer && answer.sideEffects?.map(({ sentence }) => sentence)) || [];
  const names = (question.kind === 'search' && question.scope === 'base' && question.attributes) || [];
  const entry = 'entries' in answer ? answer.entries[0] : undefined;
  const values = names.flatMap((name) => {
    const held = entry?.attributes[name]?.filter((value) => typeof value === 'string') ?? [];
    const shown = [...held.slice(0, MAX_VALUES_SHOWN), ...(held.length > MAX_VALUES_SHOWN ? ['…'] : [])];
    if (!entry || isSecretName(name)) return [];
    return `It has ${countOf(held.length, 'value')} of ${name}${held.length > 0 ? `: ${shown.join('; ')}` : ''}.`;
  });
  return { ...answer, summary: [answer.summary, ...effects, ...values].join(' ') };
}

/** Two configurations over the same entries, each read with its own schema. */
export class Comparison {
  readonly populations: BeforeAndAfter<Population>;

  /** With `includesNamed`, identities that a configuration names count too, though they have no entry. */
  constructor(
    readonly simulators: BeforeAndAfter<Simulator>,
    includesNamed: boolean,
  ) {
    const { dataset } = simulators.after.server;
    if (dataset.size !== simulators.before.server.dataset.size)
      throw new Error('The two schemas do not read the dataset as the same entries.');
    const named = includesNamed ? SIDES.flatMap((side) => namedIdentities(simulators[side].server)) : [];
    const others = [...new Set(named)].filter((dn) => !dataset.get(dn));
    this.populations = onBothSides((side) => new Population(simulators[side].server, others));
  }

  /** Both sides list the same identities and entries, so either can name them. */
  get population(): Population {
    return this.populations.after;
  }

  example(question: Question): ImpactFinding['example'] {
    return {
      question,
      ...onBothSides((side) =>
        withDetails(this.simulators[side].answer(question, { trace: 'brief' }), question),
      ),
    };
  }

  lines(spans: Iterable<BeforeAndAfter<Span | undefined>>): ImpactFinding['lines'] {
    const lines = [...spans].flatMap((pair) =>
      SIDES.flatMap((side) => {
        const span = pair[side];
        return span ? { side, ...quoteLine(this.simulators[side].server.config, span) } : [];
      }),
    );
    const distinct = new Map(
      lines
        .filter(({ text }) => text)
        .map((line) => [`${line.side} ${line.file} ${line.line} ${line.text}`, line]),
    );
    return [...distinct.values()].sort((a, b) => b.side.localeCompare(a.side) || a.line - b.line);
  }
}
