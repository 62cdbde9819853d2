import type { ReactNode } from 'react';
import type { ImpactFinding } from '@/lib/analysis/impact/types';
import { Badge, type Tone } from '@/components/ui/Badge';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { Prose } from '@/components/ui/text/Prose';

export const ROW = 'w-full px-3 py-2 hover:bg-hover';

const RISKS: Record<ImpactFinding['risk'], [label: string, tone: Tone]> = {
  high: ['High risk', 'danger'],
  medium: ['Medium risk', 'warn'],
  low: ['Low risk', 'neutral'],
};

interface RiskRowProps extends Pick<ImpactFinding, 'sentence' | 'risk'> {
  startsOpen?: boolean;
  children: ReactNode;
}

/** A finding's sentence and risk, which open to its evidence. */
export function RiskRow({ sentence, risk, startsOpen, children }: RiskRowProps): ReactNode {
  const [label, tone] = RISKS[risk];
  const summary = (
    <>
      <span className="min-w-0 flex-1 wrap-anywhere">
        <Prose text={sentence} />
      </span>
      <Badge tone={tone}>{label}</Badge>
    </>
  );
  return (
    <Disclosure summary={summary} startsOpen={startsOpen} className={ROW}>
      <div className="flex flex-col gap-3 pt-2 pr-3 pb-3 pl-8 max-sm:pl-3">{children}</div>
    </Disclosure>
  );
}
