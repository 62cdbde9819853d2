// Explains what slapd or one of its tools printed.
import { countOf, plural } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { maskSecretsInText } from '@/lib/config/secrets';
import { MAX_EXPLANATIONS } from './limits';
import { describeLines } from './line-ranges';
import type { Site } from './message';
import { printedName } from './paste/results';
import { PlaceFinder } from './places';
import { type Recognised, recognise } from './recognise';
import { simulatedPath } from './simulated-path';
import type { Explained, Explanation } from './types';

function explainOne(found: Recognised, site: Site, finder: PlaceFinder | undefined): Explanation {
  const { message, holes, quote, report } = found;
  const { lines, result, dn, hasDiagnostic } = report;
  const account =
    typeof message.account === 'function' ? message.account(holes, { ...site, report }) : message.account;
  const pointed = finder?.find(message, report, account.spans ?? []);
  const { path, notes } = message.isSimulated ? simulatedPath(report, site) : { notes: [] };
  const knowsWho = report.as !== undefined || report.operation === 'bind';
  const isSettled = path?.outcome === 'reproduced' && knowsWho && !message.weight;
  const unread =
    hasDiagnostic && !quote && "The server's further words are not recognised, and may say more.";
  return {
    id: message.id,
    severity: message.weight ? 'notice' : 'error',
    message: [result !== undefined && `${printedName(result)} (${result})`, quote].filter(Boolean).join(': '),
    lines,
    ...(result !== undefined && { result }),
    ...(dn && { dn: maskSecretsInText(dn) }),
    cause: account.cause,
    possible: isSettled ? [] : (account.possible ?? []).filter((each) => typeof each === 'string'),
    advice: account.advice,
    places: pointed?.places ?? [],
    ...(path && { path }),
    notes: [...(unread ? [unread] : []), ...(pointed?.notes ?? []), ...notes],
  };
}

function summaryOf(found: readonly Recognised[]): string {
  const errors = found.filter(({ message }) => !message.weight).length;
  const notices = found.length - errors;
  const counts = [errors > 0 && countOf(errors, 'error'), notices > 0 && countOf(notices, 'notice')];
  return found.length === 0
    ? 'No error message of slapd or its tools is recognised in this text.'
    : `${listed(counts.filter((count) => count !== false))} ${plural(found.length, 'is', 'are')} recognised.`;
}

export function explain(paste: string, site: Site): Explained {
  const { found, unrecognised } = recognise(paste);
  const finder = site.config && new PlaceFinder(site.config);
  return {
    summary: summaryOf(found),
    explanations: found.slice(0, MAX_EXPLANATIONS).map((each) => explainOne(each, site, finder)),
    unrecognised,
    notes: [
      found.length > MAX_EXPLANATIONS && `Only the first ${MAX_EXPLANATIONS} are explained.`,
      found.length > 0 && unrecognised.length > 0 && `Not recognised: ${describeLines(unrecognised)}.`,
    ].filter((note) => note !== false),
  };
}
