import { schemaOfRelease } from '@/lib/ldap/schema/builtin';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type ProcessResult, run } from './process';
import { configPreamble, RELEASE, SlapdFolder } from './slapd';
import { SAMPLE_DEFINITIONS } from './value-samples';

export interface SchemaServer {
  /** Our own schema, with the same definitions as the server's. */
  readonly schema: Schema;
  /** Runs ldapsearch, ldapadd or the like as the rootdn. */
  client(program: string, args: readonly string[], input?: string): Promise<ProcessResult>;
  readonly folder: SlapdFolder;
  stop(): Promise<void>;
}

export const SUFFIX_LDIF = 'dn: dc=example\nobjectClass: domain\ndc: example\n';

/** A running slapd for `dc=example` with the common schemas and those of the value samples. */
export async function startSchemaServer(ldif: string, contentRule?: string): Promise<SchemaServer> {
  const schema = schemaOfRelease(RELEASE, 'inetorgperson', 'nis');
  for (const definition of SAMPLE_DEFINITIONS) schema.addAttributeType(definition);
  if (contentRule) schema.addContentRule(contentRule);
  const folder = new SlapdFolder();
  folder.writeConfig(
    [
      configPreamble(),
      ...SAMPLE_DEFINITIONS.map((definition) => `attributetype ${definition}`),
      contentRule ? `ditcontentrule ${contentRule}` : '',
      'database mdb\nsuffix dc=example\nrootdn cn=root,dc=example\nrootpw secret\ndbnosync\nmaxsize 1000000000',
      `directory ${folder.directory('data')}\n`,
    ].join('\n'),
  );
  await folder.load(ldif);
  const server = await folder.start();
  const bind = ['-x', '-H', server.url, '-D', 'cn=root,dc=example', '-w', 'secret'];
  return {
    schema,
    folder,
    client: (program, args, input) => run(program, [...bind, ...args], { input }),
    stop: async () => {
      await server.stop();
      folder.remove();
    },
  };
}
