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

export function measure(): Promise<Figure[]> {
  const text = (folder: SlapdFolder): string =>
    configPreamble() +
    CONFIG_DATABASE +
    Array.from({ length: DATABASES }, (_, index) => database(folder, index)).join('');
  return withConfigServer(text, async ({ folder, slapd }) => {
    const flags = [
      '-H',
      slapd.url,
      '-D',
      CONFIG_ADMIN.dn,
      '-y',
      folder.write('password', CONFIG_ADMIN.password),
    ];
    const run = async (args: string[], input?: string): Promise<string> => {
      const { status, stdout, stderr } = await runCli([...args, ...flags], { input });
      if (status !== 0) throw new Error(stderr);
      return stdout;
    };
    const pullAndPlan = async (edit: (pulled: string) => string, records: number): Promise<void> => {
      const ldif = await run(['plan', '-'], edit(await run(['pull'])));
      if (ldif.split(/^dn: /m).length - 1 !== records)
        throw new Error(`The plan should have ${records} records.`);
    };
    const figure = async (name: string, work: () => Promise<void>): Promise<Figure> => ({
      name: `pull and plan as commands, 500 rules in 20 databases, ${name}`,
      value: await medianMs(work, 5, 1),
      unit: 'ms',
      atMost: 2000,
    });
    return [
      await figure('unchanged', () => pullAndPlan((pulled) => pulled, 0)),
      await figure('every rule changed', () =>
        pullAndPlan((pulled) => pulled.replaceAll('users search', 'users read'), DATABASES),
      ),
    ];
  });
}
