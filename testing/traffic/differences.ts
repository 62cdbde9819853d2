// Which recorded requests two servers answered differently.
import type { RequestKind } from '@/lib/traffic/digest-schema';
import type { Answer, Exchange, Session } from './tap';

export interface ComparedRequest {
  /** `conn=1007 op=1`, as in the log. */
  readonly id: string;
  readonly visit: string;
  readonly kind: RequestKind;
  readonly differs: boolean;
  /** The client had bound before, and now cannot. */
  readonly lostBind: boolean;
  readonly before: Answer;
  readonly after: Answer;
}

export const requestId = (conn: number, op: number): string => `conn=${conn} op=${op}`;

const textOf = ({ result, lines }: Answer): string => [result, ...lines.toSorted()].join('\n');

function allPages(exchanges: readonly Exchange[]): Answer {
  const pages = exchanges.filter(({ kind }) => kind === 'search').map(({ answer }) => answer);
  return {
    result: pages.at(-1)?.result,
    entries: pages.reduce((sum, { entries }) => sum + entries, 0),
    lines: pages.flatMap(({ lines }) => lines),
  };
}

function compareSession({ visit, conn, exchanges }: Session, others: readonly Exchange[]): ComparedRequest[] {
  let hasFailedToBind = false;
  return exchanges.flatMap(({ kind, answer }, op) => {
    if (!kind) return [];
    const [before, after] =
      visit.isPaged && kind === 'search'
        ? [allPages(exchanges), allPages(others)]
        : [answer, others[op]?.answer ?? { entries: 0, lines: [] }];
    if (kind === 'bind') hasFailedToBind = before.result === 0 && after.result !== 0;
    const lostBind = hasFailedToBind && kind !== 'bind';
    const differs = lostBind || textOf(before) !== textOf(after);
    return { id: requestId(conn, op), visit: visit.name, kind, differs, lostBind, before, after };
  });
}

/** Each page stands for its whole search, and all that follows a bind that now fails differs. */
export function compareSessions(before: readonly Session[], after: readonly Session[]): ComparedRequest[] {
  return before.flatMap((session, at) => compareSession(session, after[at]?.exchanges ?? []));
}

export function describeRequest({ id, visit, kind, before, after }: ComparedRequest): string {
  const brief = (answer: Answer, other: Answer): string => {
    const own = answer.lines.filter((line) => !other.lines.includes(line));
    return `${answer.result} with ${answer.entries} entries${own.length > 0 ? ` (${own[0]}, …)` : ''}`;
  };
  return `${id}, a ${kind} of ${visit}: ${brief(before, after)}, then ${brief(after, before)}`;
}
