import { expect, test } from 'vitest';
import { toCnConfig } from '@/lib/config/convert/to-cn-config';
import { formatCnConfig } from '@/lib/config/convert/entries';
import { loadConfigFromText } from '@/lib/config/load';
import { formatLdifRecord } from '@/lib/ldap/ldif/write';
import { Random, caseCount } from '@/testing/random';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';
import { REALISTIC_CONFIGS, realisticConfig } from '@/testing/slaptest';
import { checkConfig } from './check';

/** Each entry alone, and each of its values as a modification. */
function piecesOf({ dn, attributes }) {
  if (dn.endsWith('cn=schema,cn=config')) return [];
  const modifications = attributes
    .filter(({ entry }) => entry)
    .flatMap(({ name, values }) =>
      values.map((value) =>
        formatLdifRecord(dn, [
          ['changetype', 'modify'],
          ['add', name],
          [name, value],
        ]),
      ),
    );
  return [...(dn === 'cn=config' ? [] : [formatCnConfig([{ dn, attributes }])]), ...modifications];
}

test.each(REALISTIC_CONFIGS)('no piece of the configuration %s has a problem that the whole lacks', (name) =>
  withSlapdFolder(async (folder) => {
    const config = loadConfigFromText(realisticConfig(name, folder), RELEASE);
    // The whole has a schema of its own, and a chain's servers take their TLS settings from another entry.
    const excused = new Set([
      'piece',
      'unknown-attribute',
      'unknown-class',
      'credentials-without-tls',
      ...checkConfig(config).map(({ code }) => code),
    ]);
    const pieces = new Random(1).shuffle(toCnConfig(config).entries.flatMap(piecesOf));
    const found = pieces.slice(0, caseCount(40, 2000)).flatMap((piece) =>
      checkConfig(loadConfigFromText(piece, RELEASE))
        .filter(({ code, severity }) => severity === 'error' || !excused.has(code))
        .map(({ message }) => `${piece}${message}`),
    );
    expect(found).toEqual([]);
  }),
);
