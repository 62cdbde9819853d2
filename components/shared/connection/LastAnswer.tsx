import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { isOutage } from '@/components/api/errors';
import { Callout } from '@/components/ui/Callout';
import { Prose } from '@/components/ui/text/Prose';

interface LastAnswerProps {
  of: Pick<UseQueryResult, 'error' | 'dataUpdatedAt'>;
  /** For the notice. */
  className?: string;
  children: ReactNode;
}

/** Shows a server's answer. If reading it again has failed, the answer loses its colours and says how old it is. */
export function LastAnswer({
  of: { error, dataUpdatedAt },
  className,
  children,
}: LastAnswerProps): ReactNode {
  const isOld = error !== null && dataUpdatedAt > 0;
  return (
    <>
      {isOld && (
        <Callout tone="warn" className={className}>
          This was read at {new Date(dataUpdatedAt).toLocaleTimeString()}, and may be out of date.{' '}
          {!isOutage(error) && <Prose text={error.message} />}
        </Callout>
      )}
      <div className={isOld ? 'contents *:grayscale' : 'contents'}>{children}</div>
    </>
  );
}
