import { useEffect, useState } from 'react';

interface Abort {
  /** Gives up the work before, and gives the signal for the next. */
  readonly restart: () => AbortSignal;
  readonly abort: () => void;
}

function createAbort(): Abort {
  let controller: AbortController | undefined;
  return {
    restart: () => {
      controller?.abort();
      return (controller = new AbortController()).signal;
    },
    abort: () => controller?.abort(),
  };
}

/** For one piece of work at a time, which ends when its component goes. */
export function useAbort(): Abort {
  const [abort] = useState(createAbort);
  useEffect(() => abort.abort, [abort]);
  return abort;
}
