// What can be simulated of a running server from the schema that it publishes, without its cn=config.
import { valueAt } from '@/lib/base/memo';
import { loadConfigFromText } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { DEFAULT_RELEASE } from '@/lib/config/release';
import { Dataset } from '@/lib/ldap/dataset/dataset';
import { ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import { createEntry } from '@/lib/ldap/entry';
import type { Change } from '@/lib/ldap/ldif/change';
import type { Schema } from '@/lib/ldap/schema/schema';
import { isSecretName } from '@/lib/ldap/secret-values';
import type { Value } from '@/lib/ldap/value';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { RootWriter } from '@/lib/simulator/root-writer';
import { dnsOf } from './data-load';

const ONE_DATABASE = 'database mdb\nsuffix ""\nrootdn cn=root\ndirectory /\n';
const configs = new WeakMap<Schema, Config>();

/** One database for all entries, without overlays. */
export function configWithSchema(schema: Schema): Config {
  return valueAt(configs, schema, () => ({ ...loadConfigFromText(ONE_DATABASE, DEFAULT_RELEASE), schema }));
}

/** Why a modification or a rename does not fit an entry. Undefined also if too little of the entry can be read. */
export function refusalOnEntry(
  schema: Schema,
  attributes: Readonly<Record<string, readonly Value[]>>,
  change: Change,
): { result: number; reason: string } | undefined {
  const entry = createEntry(change.dn, attributes, schema);
  if (!entry.ok) return undefined;
  const parents = dnsOf(change, schema)
    .map(parentDn)
    .filter((dn) => dn !== ROOT_DN);
  const held = [entry.value, ...parents.map((dn) => ({ dn, normalDn: dn, attributes: [] }))];
  const writer = new RootWriter(configWithSchema(schema), new Dataset(schema, held));
  if (writer.attempt({ kind: 'modify', dn: change.dn, modifications: [] }).result !== RESULT.success)
    return undefined;
  const { result, reason, ended } = writer.attempt(change);
  // The server has passed the request itself, and the published schema lacks what modules keep to themselves.
  if (result === RESULT.undefinedAttributeType || result === RESULT.invalidAttributeSyntax) return undefined;
  const { cause, attribute = '' } = ended?.culprit ?? {};
  // A bind may be unable to read a secret that it can write.
  const mayBeHidden = isSecretName(attribute) && !(attribute in attributes) && cause !== 'not-allowed';
  const isRefused = typeof result === 'number' && result !== RESULT.success;
  return isRefused && cause !== 'reserved' && !mayBeHidden ? { result, reason } : undefined;
}
