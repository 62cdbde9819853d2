import { explain } from '@/lib/check/explain/explain';
import type { Explained } from '@/lib/check/explain/types';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { Simulator } from '@/lib/simulator/simulator';

export function explainText(
  simulator: Simulator,
  { text, usesDraft }: { readonly text: string; readonly usesDraft: boolean },
): Explained {
  const { config } = simulator.server;
  const draft = usesDraft && { config, ...(!whySlapdRefuses(config) && { simulator }) };
  return explain(text, { release: config.release, ...draft });
}
