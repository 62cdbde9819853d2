// The smallest edit that we know to close a way. Each candidate is proved by making the way's steps again.
import type { Fix } from '@/lib/config/diagnostic';
import type { Config } from '@/lib/config/model/types';
import { formatRule } from '@/lib/config/setting-edits';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { TrustIndex } from '../trusts/trust-index';
import { mayWorkOn } from '../search/repeat-way';
import type { FoundWay } from '../search/search';
import type { Way } from '../types';

import { candidatesFor } from './candidates';

/** Of the proofs of one way. */
const MAX_REPEATED = 30;

/** `ways` are those of a row, the one that it shows first. `withFix` loads the configuration as a fix leaves it. */
export function closingOf(
  index: TrustIndex,
  ways: readonly FoundWay[],
  withFix: (fix: Fix) => Config,
): Way['closing'] {
  const links = ways[0]?.links ?? [];
  // The moves up to an earlier gain are a way of their own, and may be meant.
  const own = links.slice(links.slice(0, -1).findLastIndex(({ gain }) => gain) + 1).toReversed();
  let partial: Way['closing'];
  for (const link of own)
    for (const { title, effect, rule, edits } of candidatesFor(index, link)) {
      const fix = { title, safe: false, edits };
      const config = withFix(fix);
      if (whySlapdRefuses(config)) continue;
      const server = new SimulatedServer(config, index.server.dataset);
      const [isOpen, ...others] = ways.slice(0, MAX_REPEATED).map((way) => mayWorkOn(server, way));
      if (isOpen) continue;
      const closing = { fix, effect, text: formatRule(rule) };
      if (!others.includes(true)) return closing;
      partial ??= {
        ...closing,
        effect: `${effect} Some have this way by another rule, for which the next review offers an edit.`,
      };
    }
  return partial;
}
