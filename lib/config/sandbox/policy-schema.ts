// ppolicy's schema is a file in some releases and part of the module in others. A sandbox needs it exactly once.
import { builtinSchemaFacts } from '@/lib/ldap/schema/builtin';
import { coreTable } from '../catalog/catalog';
import { bareModuleName } from '../catalog/modules';
import { schemaNameOf, selfContainedStatements } from '../convert/builtin-schemas';
import type { Config, Statement } from '../model/types';

const POLICY_OID = /^\s*\(\s*1\.3\.6\.1\.4\.1\.42\.2\.27\.8\./;

function bringsPolicy({ entry, directive }: Statement): boolean {
  const namesModule = entry?.name === 'overlay' || entry?.name === 'moduleload';
  return namesModule && bareModuleName(directive.args[0]?.value ?? '') === 'ppolicy';
}

function definesPolicy(statement: Statement): boolean {
  if (statement.entry?.form !== 'verbatim') return false;
  return schemaNameOf(statement) === 'ppolicy' || POLICY_OID.test(statement.directive.rest.value);
}

/** The statements as slapd of the configuration's release needs them. */
export function withPolicySchema(config: Config, statements: readonly Statement[]): readonly Statement[] {
  const directive = statements.find(bringsPolicy)?.directive;
  if (!directive) return statements;
  if (!builtinSchemaFacts('ppolicy', config.release))
    return statements.filter((each) => !definesPolicy(each));
  if (statements.some(definesPolicy)) return statements;
  const entry = coreTable(config.release).keyword('include');
  const include = { directive, entry, database: undefined, overlay: undefined };
  const onlyThat = { ...config, statements: [include], includes: [{ directive, builtinSchema: 'ppolicy' }] };
  return [...selfContainedStatements(onlyThat, []), ...statements];
}
