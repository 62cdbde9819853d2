import type { ImpactFinding } from './types';

/** A finding's identities in the parts that a reader wants apart. Anonymous is among the `people`. */
export function listedIdentities({
  identities,
  serviceAccounts = [],
  otherEntryCount = 0,
}: ImpactFinding): Record<'services' | 'people' | 'others', readonly string[]> {
  const services = new Set(serviceAccounts);
  const accountCount = identities.length - otherEntryCount;
  return {
    services: serviceAccounts,
    people: identities.slice(0, accountCount).filter((dn) => !services.has(dn)),
    others: identities.slice(accountCount),
  };
}
