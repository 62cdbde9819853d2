import { entriesNamed } from '@/lib/config/catalog/catalog';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { maskSecretsInText } from '@/lib/config/secrets';
import { MASK } from '@/lib/config/stand-ins';
import type { JsonValue } from '@/lib/ldap/json-value';
import { isSecretName } from '@/lib/ldap/secret-values';
import type { Plan, ServerConfig, ServerEntry, Write } from '../types';

export function maskValue(attribute: string, value: JsonValue): JsonValue {
  const entries: readonly CatalogEntry[] = entriesNamed(attribute.replace(/;.*/, ''));
  const isSecret =
    entries.length > 0
      ? entries.some(({ secret }) => secret === 'arguments' || (secret && typeof value !== 'string'))
      : isSecretName(attribute) || /(pw|pass(wd|word|phrase)?|secret|cred\w*)$/i.test(attribute);
  if (typeof value !== 'string') return isSecret ? MASK : value;
  return isSecret ? (/^\{[A-Z][A-Z\d-]{2,19}\}/i.exec(value)?.[0] ?? '') + MASK : maskSecretsInText(value);
}

function maskAttributes(attributes: ServerEntry['attributes']): ServerEntry['attributes'] {
  return Object.fromEntries(
    Object.entries(attributes).map(([name, values]) => [name, values.map((value) => maskValue(name, value))]),
  );
}

export function maskServerConfig(server: ServerConfig): ServerConfig {
  const entries = server.entries.map(({ dn, attributes }) => ({
    dn,
    attributes: maskAttributes(attributes),
  }));
  return { ...server, entries };
}

function maskWrite(write: Write): Write {
  if (write.kind === 'add') return { ...write, attributes: maskAttributes(write.attributes) };
  if (write.kind !== 'modify') return write;
  const changes = write.changes.map((change) => ({
    ...change,
    values: change.values.map((value) => maskValue(change.attribute, value)),
  }));
  return { ...write, changes };
}

/** A copy of a plan with its secrets masked, for display. It must never be run. */
export function maskPlan(plan: Plan): Plan {
  const steps = plan.steps.map((step) => ({
    ...step,
    write: maskWrite(step.write),
    undo: step.undo.map(maskWrite),
  }));
  const { fingerprint, refusals, leftovers, warnings } = plan;
  return { fingerprint, steps, refusals, leftovers, warnings };
}
