// cn=config as slapd makes it from a slapd.conf, without starting a server.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { ServerConfig } from '@/lib/plan/types';
import { runOrThrow } from '../process';
import { RELEASE } from '../release';
import type { SlapdFolder } from '../slapd';

const OPERATIONAL = /^(structuralObjectClass|entry(UUID|CSN)|(creators|modifiers)Name|\w+Timestamp)$/;

function entryOf(record: string): ServerConfig['entries'][number] {
  const attributes: Record<string, string[]> = {};
  for (const [, name = '', colons, text = ''] of record.matchAll(/^([\w;-]+)(::?) ?(.*)$/gm))
    (attributes[name] ??= []).push(colons === '::' ? Buffer.from(text, 'base64').toString() : text);
  const { dn: [dn = ''] = [], ...rest } = attributes;
  const isKept = (name: string): boolean =>
    !OPERATIONAL.test(name) && !(dn === 'cn=schema,cn=config' && name.startsWith('olc'));
  return { dn, attributes: Object.fromEntries(Object.entries(rest).filter(([name]) => isKept(name))) };
}

export async function convertedBySlapd(folder: SlapdFolder, text: string): Promise<ServerConfig> {
  const slapdD = mkdtempSync(join(folder.path, 'slapd.d-'));
  const path = folder.write(`${slapdD.slice(folder.path.length)}.conf`, text);
  const { stdout } = await runOrThrow('slapcat', ['-n0', '-f', path, '-F', slapdD]);
  return { release: RELEASE, entries: stdout.replaceAll('\n ', '').trim().split('\n\n').map(entryOf) };
}

/** The settings of a text in slapd's own words, as sorted lines. Modules and schemas are left out. */
export async function spelledBySlapd(folder: SlapdFolder, text: string): Promise<string[]> {
  const { entries } = await convertedBySlapd(folder, text);
  return (
    entries
      .filter(({ dn }) => !/cn=(schema|module.*),cn=config$/.test(dn))
      .flatMap(({ dn, attributes }) =>
        Object.entries(attributes).flatMap(([name, values]) =>
          /^olc(Config|AttributeTypes|Object)/.test(name)
            ? []
            : values.map((value) => `${dn} ${name}: ${JSON.stringify(value)}`),
        ),
      )
      // Defaults, in other words.
      .map((line) => line.replace(/ +size.pr=unlimited| +(?="$)/g, ''))
      .filter((line) => !/(Limit: ""|LogLevel: "(0|Stats)")$/.test(line))
      .sort()
  );
}
