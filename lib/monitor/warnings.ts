import { hasLostProvider, linkState } from './replication';
import type { DatabaseStatus, MdbPages, MonitorStatus } from './types';

export type Severity = 'warn' | 'danger';

export interface Warning {
  readonly severity: Severity;
  readonly message: string;
}

const DAY_MS = 86_400_000;
const CERTIFICATE_DAYS = { warn: 30, danger: 7 };
const FULLNESS = { warn: 0.8, danger: 0.95 };

/** How full a database is, from 0 to 1. Freed pages count as empty, since they are reused before the file grows. */
export function fullness({ max, used, free }: MdbPages): number {
  return Math.min(1, (used - free) / max);
}

export function fullnessSeverity(pages: MdbPages): Severity | undefined {
  const share = fullness(pages);
  return share >= FULLNESS.danger ? 'danger' : share >= FULLNESS.warn ? 'warn' : undefined;
}

function certificateWarnings({ at, certificateExpiresAt }: MonitorStatus): Warning[] {
  const days = Math.floor(((certificateExpiresAt ?? Infinity) - at) / DAY_MS);
  if (days >= CERTIFICATE_DAYS.warn) return [];
  const when = days < 0 ? 'has expired' : days < 2 ? 'expires within 2 days' : `expires in ${days} days`;
  const message = `The server’s certificate ${when}. Renew it, then restart slapd or set its TLS files again in \`cn=config\`.`;
  return [{ severity: days < CERTIFICATE_DAYS.danger ? 'danger' : 'warn', message }];
}

function databaseWarnings({ name, suffixes, pages, links }: DatabaseStatus): Warning[] {
  const title = `\`${suffixes[0] || name}\``;
  const warnings: Warning[] = [];
  const severity = pages && fullnessSeverity(pages);
  if (severity) {
    const percent = Math.floor(100 * fullness(pages));
    const message = `${title} is ${percent}% full. Raise its \`maxsize\` with a deployment: a full database refuses every write. A bare change of \`olcDbMaxSize\` can make reads fail until a restart.`;
    warnings.push({ severity, message });
  }
  for (const link of links.filter(hasLostProvider)) {
    const next =
      linkState(link) === 'lost'
        ? 'slapd keeps trying.'
        : 'slapd has stopped trying: end `retry` with `+`, and restart it.';
    const message = `${title} has lost its provider ${link.providers.join(', ')} and may serve old data. ${next}`;
    warnings.push({ severity: 'danger', message });
  }
  return warnings;
}

export function warningsOf(status: MonitorStatus): Warning[] {
  if (status.state !== 'readable') return certificateWarnings(status);
  const warnings = [...certificateWarnings(status), ...status.databases.flatMap(databaseWarnings)];
  if (status.isCutOff)
    warnings.push({
      severity: 'warn',
      message: 'A limit of the server hides part of the monitor. Raise `sizelimit` in the monitor database.',
    });
  return warnings;
}
