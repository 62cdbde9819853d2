// Entries of cn=config whose object classes do not fit their attributes.
import { listed } from '@/lib/base/sentence';
import { entriesNamed } from '@/lib/config/catalog/catalog';
import { BACKENDS, OVERLAYS, classInRelease } from '@/lib/config/catalog/modules';
import type { LdifNode } from '@/lib/config/cn-config/tree';
import { replacement } from '@/lib/config/diagnostic';
import { isWithin } from '@/lib/config/locate';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { LdifLine } from '@/lib/ldap/ldif/read';
import type { Finding } from '../../lint';

function usualClasses({ type, name }: LdifNode, { release }: Config): string[] {
  const own = name.toLowerCase();
  if (type === 'cn') return [{ config: 'olcGlobal', module: 'olcModuleList' }[own] ?? 'olcSchemaConfig'];
  if (type === 'olcbackend') return ['olcBackendConfig'];
  if (type !== 'olcdatabase' && type !== 'olcoverlay') return [];
  const info = (type === 'olcoverlay' ? OVERLAYS : BACKENDS).get(own);
  const special = info && classInRelease(info, release);
  return [type === 'olcoverlay' ? 'olcOverlayConfig' : 'olcDatabaseConfig', ...(special ? [special] : [])];
}

function isOfOtherRelease(name: string, { release }: Config): boolean {
  return [...BACKENDS.values(), ...OVERLAYS.values()].some(
    (info) =>
      info.objectClass?.toLowerCase() === name.toLowerCase() &&
      (!info.releases.includes(release) || classInRelease(info, release) !== info.objectClass),
  );
}

function faultOf(node: LdifNode, config: Config): Finding | undefined {
  const { record } = node;
  if (!record) return undefined;
  const { schema } = config;
  const spanOf = ({ start, end }: LdifLine): Span => ({ ...record.span, start, end });
  const lines = record.lines.filter(({ name }) => name.toLowerCase() === 'objectclass');
  const usual = usualClasses(node, config);
  const advice = usual.length > 0 ? ` It needs objectClass ${listed(usual)}.` : '';
  const refused = (span: Span, cause: string): Finding => ({
    span,
    message: `slapd refuses this entry: ${cause}`,
  });
  if (lines.length === 0) return refused(record.span, `it has no objectClass.${advice}`);
  const padded = lines.find(({ value, isBase64 }) => !isBase64 && /\s$/.test(String(value)));
  if (padded) {
    const name = String(padded.value).trimEnd();
    const fix = replacement('Remove the space', { ...spanOf(padded), start: padded.valueStart }, name, true);
    return {
      ...refused(spanOf(padded), `a space follows ${name}, and counts as part of the name.`),
      fixes: [fix],
    };
  }
  const classes = lines.flatMap(({ value }) => schema.objectClass(String(value)) ?? []);
  const whole = { ...record.span, end: record.lines.at(-1)?.end ?? 0 };
  const hasError = config.diagnostics.some(
    ({ severity, span }) => severity === 'error' && isWithin(span, whole),
  );
  const foreign = lines.find(
    ({ value }) => !schema.objectClass(String(value)) && isOfOtherRelease(String(value), config),
  );
  if (foreign && !hasError)
    return refused(
      spanOf(foreign),
      `OpenLDAP ${config.release} has no class ${String(foreign.value)}.${advice}`,
    );
  // The loader has reported any other class that is not known.
  if (classes.length < lines.length) return undefined;
  if (!classes.some(({ kind }) => kind === 'structural'))
    return refused(record.span, `it has no structural objectClass.${advice}`);
  const typeOf = ({ name }: LdifLine): ReturnType<typeof schema.attributeType> =>
    schema.attributeType(name.replace(/;.*/, ''));
  const stray = record.lines.find((line) => {
    const type = entriesNamed(line.name).length > 0 && typeOf(line);
    return type && !classes.some(({ must, may }) => must.includes(type) || may.includes(type));
  });
  if (stray)
    return hasError
      ? undefined
      : refused(spanOf(stray), `none of its classes allows ${stray.name}.${advice}`);
  // slapd adds the naming attribute itself.
  const given = new Set([...record.lines.map(typeOf), schema.attributeType(node.type)]);
  const missing = classes.flatMap(({ must }) => must).find((type) => !given.has(type));
  return missing && refused(record.span, `it lacks ${missing.name}, which its class requires.`);
}

export function classFaults(config: Config, node: LdifNode): Finding[] {
  const own = faultOf(node, config);
  return [...(own ? [own] : []), ...node.children.flatMap((child) => classFaults(config, child))];
}
