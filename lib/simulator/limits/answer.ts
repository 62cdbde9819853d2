import { countOf } from '@/lib/base/plural';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { identityName } from '../access/answer';
import type { Verdicts } from '../answers';
import type { Operation } from '../operations/operation';
import { BadQuestion } from '../questions';
import { placeOf } from '../trace';
import { LIMIT_NAMES, type Limit, type Limits, limitsFor } from './resolve';

function describeLimits(limits: Limits): string {
  if (limits['size.unchecked'].value === 'disabled') return 'cannot search at all';
  const entries = ({ value }: Limit): string =>
    typeof value === 'number' ? countOf(value, 'entry', 'entries') : 'any number of entries';
  const [soft, hard, total] = [limits['size.soft'], limits['size.hard'], limits['size.prtotal']];
  const onRequest = hard.value === soft.value ? '' : `, ${entries(hard)} on request`;
  const paged =
    total.value === 'disabled'
      ? ', and cannot page'
      : total.value === hard.value
        ? ''
        : `, and ${entries(total)} in pages`;
  return `gets ${entries(soft)} from a search${onRequest}${paged}`;
}

export function answerLimits(operation: Operation, base: NormalDn): Verdicts['limits'] & { summary: string } {
  const { server, requester, trace } = operation;
  const database = server.superiorOf(base);
  if (!database) throw new BadQuestion('base', `No database holds ${base || 'the empty DN'}.`);
  const limits = operation.requireKnown(limitsFor(database, requester.dn, base, trace));
  const size = (name: keyof Verdicts['limits']['size']): Limit['value'] => limits[`size.${name}`].value;
  const sources = LIMIT_NAMES.map((name) => [
    name,
    { ...placeOf(server.config, limits[name].span), source: limits[name].source },
  ]);
  return {
    size: {
      soft: size('soft'),
      hard: size('hard'),
      unchecked: size('unchecked'),
      pr: size('pr'),
      prtotal: size('prtotal'),
    },
    time: { soft: limits['time.soft'].value, hard: limits['time.hard'].value },
    sources: Object.fromEntries(sources) as Verdicts['limits']['sources'],
    summary: `${identityName(server, requester.dn)} ${describeLimits(limits)}.`,
  };
}
