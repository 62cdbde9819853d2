// Fits a question to a sandbox, where one throw-away password stands for every stored one.
import { lastSetting } from '@/lib/config/model/settings';
import { selectDatabase } from '@/lib/config/model/select';
import type { Config } from '@/lib/config/model/types';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import type { SandboxNote } from '@/lib/config/sandbox/notes';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, normalValue } from '@/lib/ldap/entry';
import { parseChange } from '@/lib/ldap/ldif/change';
import { isSecretName } from '@/lib/ldap/secret-values';
import { fromByteString, toByteString, type Value } from '@/lib/ldap/value';
import { matchesAny } from '@/lib/simulator/operations/stored-passwords';
import { bytesOf, optionalBytes, orBadQuestion } from '@/lib/simulator/question-resolver';
import type { FullQuestion } from '@/lib/simulator/questions';
import { Unknown } from '@/lib/simulator/truth';
import type { AskableQuestion } from './ask';

interface Source {
  readonly config: Config;
  /** With the real passwords. */
  readonly dataset: Dataset;
  /** The throw-away one. */
  readonly password: string;
}

interface SandboxQuestion {
  readonly question: AskableQuestion;
  readonly notes: readonly SandboxNote[];
}

const COMPARED = {
  subject: 'the stored password',
  reason: 'The sandbox holds no real password. The simulator told the right one from a wrong one.',
};

function storedValues({ config, dataset }: Source, name: string, attribute: string): readonly Value[] {
  const dn = normalizeDn(name, config.schema);
  const entry = dn.ok ? dataset.get(dn.value) : undefined;
  const description = config.schema.describe(attribute);
  return (entry && description && findAttribute(entry, description)?.values) ?? [];
}

function rootPasswords({ config }: Source, name: string): Value[] {
  const dn = normalizeDn(name, config.schema);
  const database = dn.ok ? selectDatabase(config.databases, dn.value) : undefined;
  const rootPassword =
    dn.ok && database?.rootDn === dn.value ? lastSetting(database, 'rootpw')?.value : undefined;
  return rootPassword === undefined ? [] : [rootPassword];
}

function isAmong({ config }: Source, stored: readonly Value[], tried: Value): boolean {
  const matches = matchesAny(config, stored, tried);
  if (matches instanceof Unknown)
    throw new SandboxRefusal(
      `A sandbox holds no real password, so it cannot check this one. ${matches.reason}`,
    );
  return matches;
}

const wrongPassword = ({ password }: Source): string => `not-${password}`;

function bindQuestion(question: FullQuestion<'bind'>, source: Source): SandboxQuestion {
  const tried = optionalBytes(question.password);
  if (tried !== undefined && (tried.length === 0 || question.entry.trim() === ''))
    throw new SandboxRefusal('A sandbox is not asked about a bind that has only a DN or only a password.');
  const stored = [
    ...rootPasswords(source, question.entry),
    ...storedValues(source, question.entry, 'userPassword'),
  ];
  // Without a password the right one is meant, and even that fails against an unusable hash.
  const isRight =
    tried === undefined
      ? stored.length === 0 || matchesAny(source.config, stored, undefined) !== false
      : isAmong(source, stored, tried);
  return {
    question: { ...question, password: isRight ? source.password : wrongPassword(source) },
    notes: tried === undefined && isRight ? [] : [COMPARED],
  };
}

function requireUnused(source: Source, dn: string, password: Value): void {
  const history = storedValues(source, dn, 'pwdHistory').map((record) =>
    fromByteString(toByteString(record).replace(/^(?:[^#]*#){3}/, '')),
  );
  if (matchesAny(source.config, [...storedValues(source, dn, 'userPassword'), ...history], password) === true)
    throw new SandboxRefusal(
      'The new password was used before, which a sandbox cannot know: it holds no real password.',
    );
}

function changeQuestion(question: FullQuestion<'change'>, source: Source): SandboxQuestion {
  const change = orBadQuestion('ldif', parseChange(question.ldif));
  for (const { operation, attribute, values } of change.kind === 'modify' ? change.modifications : []) {
    if (!isSecretName(attribute) || values.length === 0) continue;
    if (operation === 'delete')
      throw new SandboxRefusal('A sandbox holds no real password, so it cannot delete one by its value.');
    for (const value of values) requireUnused(source, change.dn, value);
  }
  return { question, notes: [] };
}

function passwordQuestion(question: FullQuestion<'password'>, source: Source): SandboxQuestion {
  const dn = question.entry || question.as;
  const stored = storedValues(source, dn, 'userPassword');
  requireUnused(source, dn, bytesOf(question.newPassword));
  const old = optionalBytes(question.oldPassword);
  if (old === undefined || old.length === 0) return { question, notes: [] };
  const oldPassword = isAmong(source, stored, old) ? source.password : wrongPassword(source);
  return { question: { ...question, oldPassword }, notes: [COMPARED] };
}

/** slapacl takes a value as it comes, so it gets the normal form. */
function accessQuestion(question: FullQuestion<'access'>, { config: { schema } }: Source): SandboxQuestion {
  const description = schema.describe(question.attribute);
  const normal =
    description && typeof question.value === 'string' && normalValue(description, question.value, schema);
  return { question: typeof normal === 'string' ? { ...question, value: normal } : question, notes: [] };
}

/** Throws `SandboxRefusal` for a question whose answer a sandbox cannot give. */
export function sandboxQuestion(question: AskableQuestion, source: Source): SandboxQuestion {
  if (question.kind === 'access') return accessQuestion(question, source);
  if (question.at !== undefined)
    throw new SandboxRefusal('slapd answers only for the present. Leave out the time.');
  if (question.kind === 'change') return changeQuestion(question, source);
  if (question.kind === 'bind') return bindQuestion(question, source);
  return question.kind === 'password' ? passwordQuestion(question, source) : { question, notes: [] };
}
