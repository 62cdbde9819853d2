// Small directories of mail accounts, written out in the test that needs them.
import { answerAmavis, type AmavisAnswer } from '@/lib/amavis/answer';
import type { LookupInput } from '@/lib/amavis/question';
import { simulatorOf } from '../simulator/simulator';
import { SUFFIX } from './generator';

export const mailDn = (cn: string): string => `cn=${cn},${SUFFIX}`;

/** The suffix entry, and below it an account for each name. */
export function accounts(byName: Record<string, Record<string, string | string[]>>): string {
  const entries = Object.entries(byName).map(([cn, attributes]) => {
    const all = { objectClass: ['inetOrgPerson', 'amavisAccount'], cn, sn: cn, ...attributes };
    const lines = Object.entries(all).flatMap(([name, values]) =>
      [values].flat().map((one) => `${name}: ${one}\n`),
    );
    return `dn: ${mailDn(cn)}\n${lines.join('')}`;
  });
  return [`dn: ${SUFFIX}\nobjectClass: domain\ndc: example\n`, ...entries].join('\n');
}

export function mailConfig(lines = 'index objectClass,mail eq'): string {
  const includes = ['core', 'cosine', 'inetorgperson', 'amavis'].map((name) => `include ${name}.schema\n`);
  return `${includes.join('')}database mdb\nsuffix "${SUFFIX}"\ndirectory /tmp\n${lines}\n`;
}

/** Simulates amavis's lookup in an LDIF. `lines` are added to the database's section of slapd.conf. */
export function lookUp(ldif: string, question: LookupInput & { as?: string }, lines?: string): AmavisAnswer {
  const simulator = simulatorOf(mailConfig(lines), ldif || accounts({}));
  return answerAmavis(simulator, { kind: 'amavis', base: SUFFIX, ...question });
}
