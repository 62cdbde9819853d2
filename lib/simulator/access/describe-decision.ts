import {
  type Level,
  NEEDS,
  WRITE_PRIVILEGES,
  formatPrivileges,
} from '@/lib/config/grammars/access/privileges';
import type { SimulatedDatabase } from '../simulated-server';
import { excerpt } from '../trace';
import { Unknown } from '../truth';
import { type Decision, isExemptFromWriteChecks } from './evaluate';
import type { AccessRequest } from './request';

/** Why a check came out as it did, in one sentence. */
export function describeDecision(
  database: SimulatedDatabase,
  { attribute }: AccessRequest,
  decision: Decision,
  level: Level | 'increment',
): string {
  const { config } = database.server;
  const allowed = decision.allows(level);
  if (allowed instanceof Unknown) return allowed.reason;
  if (
    decision.decidedBy !== 'rootdn' &&
    NEEDS[level] & WRITE_PRIVILEGES &&
    isExemptFromWriteChecks(attribute)
  ) {
    return `Only slapd can change ${attribute.name}, so the check passes and the change is refused afterwards.`;
  }
  if (decision.unknown) return `Whichever way the open step goes, it is ${allowed ? 'granted' : 'denied'}.`;
  const { file, line } = config.locate(decision.span);
  const place = `line ${line}${file === config.files[0]?.path ? '' : ` of ${file}`}`;
  const access = formatPrivileges(
    decision.granted & ~(isExemptFromWriteChecks(attribute) ? WRITE_PRIVILEGES : 0),
  );
  switch (decision.decidedBy) {
    case 'rootdn':
      return 'No rule applies to the rootdn.';
    case 'default':
      return `With no rules, ${access === 'none' ? 'only the rootdn has access' : 'everyone can read and nobody can write'}.`;
    case 'clause':
      return `"${excerpt(config, decision.span)}" on ${place} ${access === 'none' ? 'gives no access' : `gives ${allowed ? '' : 'only '}${access}`}.`;
    case 'end-of-rule':
      return `The rule on ${place} applies, but ends without granting anything.`;
    case 'end-of-list':
      return decision.lastRule
        ? `The break in the rule on ${place} finds no later rule.`
        : 'No rule applies.';
  }
}
