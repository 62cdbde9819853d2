import { LOADER_CODES } from '@/lib/config/codes';
import { replacement } from '@/lib/config/diagnostic';
import type { Condition } from '@/lib/config/grammars/access/types';
import { type Finding, defineLint } from '../../lint';
import { rewrittenKeyword, walkSelectors } from './selectors';

function checkCondition(condition: Condition): Finding[] {
  const { span } = condition;
  if (condition.kind === 'dn' && condition.scope === 'ending') {
    const message =
      'This style does not suit a DN, so slapd only checks how the DN ends. To fill in $1, write dn.exact,expand.';
    return [{ span, message }];
  }
  if (condition.kind === 'network') {
    const { address, mask } = condition.network;
    if ((address & mask) === address) return [];
    return [{ span, message: 'The address has bits outside its mask, so no client matches.' }];
  }
  const keyword = condition.kind === 'dn-regex' && rewrittenKeyword(condition.pattern);
  if (!keyword) return [];
  const message = `slapd turns this pattern into the word "${keyword}" and looks for that in the DN.`;
  return [{ span, message, fixes: [replacement(`Change to ${keyword}`, span, keyword)] }];
}

export const ineffectiveValue = defineLint({
  code: 'ineffective-value',
  ...LOADER_CODES['ineffective-value'],
  walk: walkSelectors,
  check: (selector) => (selector.kind === 'condition' ? checkCondition(selector.condition) : []),
});
