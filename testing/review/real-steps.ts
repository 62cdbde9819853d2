// Makes the steps of a way on a real slapd, knowing only what a reader of the review would.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Acting, Way } from '@/lib/analysis/review/ways/types';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import { childDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { parseChange } from '@/lib/ldap/ldif/change';
import { run } from '../process';
import { PASSWORD } from '../simulator/company';
import { askSlapacl } from '../simulator/slapacl';
import type { RunningSlapd, SlapdFolder } from '../slapd';

/** Puts the folder's databases and configuration back after `use`. */
async function restoring<T>(
  folder: SlapdFolder,
  databases: readonly string[],
  use: () => Promise<T>,
): Promise<T> {
  const config = readFileSync(folder.configPath);
  for (const name of databases)
    cpSync(join(folder.path, name), join(folder.path, `${name}.kept`), { recursive: true });
  try {
    return await use();
  } finally {
    folder.writeConfig(config);
    for (const name of databases) {
      rmSync(join(folder.path, name), { recursive: true });
      cpSync(join(folder.path, `${name}.kept`), join(folder.path, name), { recursive: true });
    }
  }
}

async function has(
  folder: SlapdFolder,
  { as, actingAs, connection }: Acting,
  { gains }: Way,
): Promise<boolean> {
  const facts = { ...connection, ...(actingAs !== undefined && { realDn: as }) };
  const [isAllowed] = await askSlapacl(folder, actingAs ?? as, gains.entry, [gains], facts);
  return !!isAllowed;
}

class Logins {
  private readonly passwords = new Map<string, string>();

  constructor(
    private readonly slapd: RunningSlapd,
    from: string,
  ) {
    this.passwords.set(comparableDn(from), PASSWORD);
  }

  /** Only for an identity whose password is known. */
  argumentsFor({ as, actingAs, saslName }: Acting): string[] {
    const proxy = actingAs === undefined ? [] : ['-e', `!authzid=dn:${actingAs}`];
    if (saslName) return ['-Q', '-Y', 'EXTERNAL', '-H', this.slapd.ldapiUrl, ...proxy];
    const password = this.passwords.get(comparableDn(as)) ?? 'unknown';
    return ['-x', '-H', this.slapd.url, ...(as ? ['-D', as, '-w', password] : []), ...proxy];
  }

  learnFrom(ldif: string): void {
    const change = parseChange(ldif);
    if (!change.ok) throw new Error(change.error.message);
    const dn = comparableDn(change.value.dn);
    const password =
      /^# The password is (.*)$/m.exec(ldif)?.[1] ?? [...ldif.matchAll(/^userPassword: (.*)$/gm)].at(-1)?.[1];
    if (password) this.passwords.set(dn, password);
    if (change.value.kind !== 'modrdn') return;
    const { newRdn, newSuperior = parentDn(dn) } = change.value;
    this.passwords.set(comparableDn(childDn(newRdn, newSuperior)), this.passwords.get(dn) ?? 'unknown');
  }
}

/**
 * Why the way does not work on the folder's slapd, or undefined if it does. With `config`, that is tried in place
 * of the folder's own.
 */
export function whyWayFails(
  folder: SlapdFolder,
  databases: readonly string[],
  way: Way,
  config?: string,
): Promise<string | undefined> {
  return restoring(folder, databases, async () => {
    if (config) folder.writeConfig(config);
    if (await has(folder, { as: way.from, connection: way.gains.connection }, way))
      return 'It had that access before.';
    const slapd = await folder.start();
    try {
      const logins = new Logins(slapd, way.from);
      for (const step of way.steps) {
        const { status, stderr } = await run('ldapmodify', logins.argumentsFor(step), { input: step.ldif });
        if (status !== 0) return `${step.as} ${step.action}: ${stderr}`;
        logins.learnFrom(step.ldif);
      }
      const { stdout, stderr } = await run('ldapwhoami', logins.argumentsFor(way.gains));
      const [expected, actual] = [
        way.gains.actingAs ?? way.gains.as,
        stdout.trim().replace(/^(dn:|anonymous$)/, ''),
      ];
      if (stderr || comparableDn(actual) !== comparableDn(expected))
        return `It is not ${expected}: ${stdout}${stderr}`;
    } finally {
      await slapd.stop();
    }
    return (await has(folder, way.gains, way)) ? undefined : 'It gains nothing.';
  });
}
