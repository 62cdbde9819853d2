import type { ReactNode } from 'react';
import type { ParseProblem } from '@/lib/ldap/parsed';
import { Prose } from '@/components/ui/text/Prose';

const CONTEXT = 40;

/** Repeats the text with the faulty stretch underlined, which a plain field cannot show. */
export function MarkedProblem({ text, problem }: { text: string; problem: ParseProblem }): ReactNode {
  const { start, end, message } = problem;
  const before = text.slice(Math.max(0, start - CONTEXT), start).replace(/^[^]*\n/, '');
  const after = text.slice(end, end + CONTEXT).replace(/\n[^]*/, '');
  return (
    <div role="alert" className="text-xs">
      <p className="font-mono break-all whitespace-pre-wrap text-muted">
        {before}
        <mark className="rounded-xs bg-danger-soft text-danger underline decoration-wavy underline-offset-2">
          {text.slice(start, end)}
        </mark>
        {after}
      </p>
      <p className="mt-0.5 text-danger">
        <Prose text={message} />
      </p>
    </div>
  );
}
