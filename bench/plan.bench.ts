import { runCli } from '@/testing/cli';
import { CONFIG_ADMIN, CONFIG_DATABASE, withConfigServer } from '@/testing/deploy/server';
import { type SlapdFolder, configPreamble } from '@/testing/slapd';
import { type Figure, medianMs } from './measure';

const DATABASES = 20;
const RULES_EACH = 25;

function database(folder: SlapdFolder, index: number): string {
  const suffix = `dc=tenant${index},dc=example`;
  const rules = Array.from(
    { length: RULES_EACH },
    (_, unit) => `access to dn.subtree="ou=unit${unit},${suffix}" attrs=mail,telephoneNumber
  by group.exact="cn=owners${unit},ou=groups,${suffix}" write
  by dn.regex="^uid=[^,]+,ou=unit${unit},${suffix}$" read
  by users search`,
  );
  return `database mdb\nsuffix "${suffix}"\ndirectory ${folder.directory(suffix)}\nindex cn,sn,mail eq,sub\n${rules.join('\n')}\n`;
}

function attributeTypes(count: number): string {
  return Array.from(
    { length: count },
    (_, index) => `attributetype ( 1.3.6.1.4.1.32473.1.${index} NAME 'site${index}' DESC 'old' SUP name )\n`,
  ).join('');
}

/** The time to pull from a real slapd, edit the text, and plan it. The plan must have so many records. */
type PullAndPlan = (edit: (pulled: string) => string, records: number, runs?: number) => Promise<number>;

function withServer<T>(
  text: (folder: SlapdFolder) => string,
  use: (time: PullAndPlan) => Promise<T>,
): Promise<T> {
  return withConfigServer(text, ({ folder, slapd }) => {
    const password = folder.write('password', CONFIG_ADMIN.password);
    const flags = ['-H', slapd.url, '-D', CONFIG_ADMIN.dn, '-y', password];
    const run = async (args: string[], input?: string): Promise<string> => {
      const { status, stdout, stderr } = await runCli([...args, ...flags], { input });
      if (status !== 0) throw new Error(stderr);
      return stdout;
    };
    return use((edit, records, runs = 5) => {
      const pullAndPlan = async (): Promise<void> => {
        const ldif = await run(['plan', '-'], edit(await run(['pull'])));
        if (ldif.split(/^dn: /m).length - 1 !== records)
          throw new Error(`The plan should have ${records} records.`);
      };
      return medianMs(pullAndPlan, runs, 1);
    });
  });
}

function measureRules(): Promise<Figure[]> {
  const text = (folder: SlapdFolder): string =>
    configPreamble() +
    CONFIG_DATABASE +
    Array.from({ length: DATABASES }, (_, index) => database(folder, index)).join('');
  const figure = (name: string, value: number): Figure => ({
    name: `pull and plan as commands, 500 rules in 20 databases, ${name}`,
    value,
    unit: 'ms',
    atMost: 2000,
  });
  return withServer(text, async (time) => [
    figure('unchanged', await time((pulled) => pulled, 0)),
    figure(
      'every rule changed',
      await time((pulled) => pulled.replaceAll('users search', 'users read'), DATABASES),
    ),
  ]);
}

function timeSchemaChange(count: number): Promise<number> {
  return withServer(
    (folder) =>
      `${configPreamble()}include ${folder.write('site.schema', attributeTypes(count))}\n${CONFIG_DATABASE}`,
    (time) => time((pulled) => pulled.replaceAll("DESC 'old'", "DESC 'new'"), 1, 3),
  );
}

export async function measure(): Promise<Figure[]> {
  const rules = await measureRules();
  const [few, many] = [await timeSchemaChange(500), await timeSchemaChange(5000)];
  return [
    ...rules,
    { name: 'pull and plan as commands, 500 attribute types changed', value: few, unit: 'ms', atMost: 2000 },
    {
      name: 'pull and plan as commands, 5,000 attribute types changed',
      value: many,
      unit: 'ms',
      atMost: 8000,
    },
  ];
}
