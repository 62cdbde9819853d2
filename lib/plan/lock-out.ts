// Whether the console could still bind, read cn=config and write to it.
import { lastSetting } from '@/lib/config/grammar';
import type { Config } from '@/lib/config/model/types';
import { normalizeDn } from '@/lib/ldap/normal-dn';
import { createSimulator } from '@/lib/policy/simulator';
import type { Hazard } from './hazards';
import { globalItems } from './meaning/inheritance';
import { securityOf, wordsOf } from './meaning/items';
import { isReadOnlyReplica } from './replication';
import type { Loaded } from './server-config';
import type { ConfigNode } from './tree';
import type { Session } from './types';

const LOCAL_STRENGTH = 71;

interface Strengths {
  readonly ssf: number;
  readonly transport: number;
  readonly tls: number;
  readonly sasl: number;
}

function strengthsOf(root: ConfigNode, { transport, tlsStrength = 0 }: Session): Strengths {
  const local = transport === 'ldapi' ? Number(root.texts('olcLocalSSF')[0] ?? LOCAL_STRENGTH) : 0;
  return { ssf: Math.max(local, tlsStrength), transport: local, tls: tlsStrength, sasl: 0 };
}

function restrictionInTheWay({ root }: Loaded, session: Session): string | undefined {
  const items = (name: string): ReturnType<typeof globalItems> => [
    ...globalItems(root, name),
    ...(root.database('config')?.items(name) ?? []),
  ];
  const find = (name: string, pattern: RegExp): string | undefined =>
    items(name)
      .flatMap(wordsOf)
      .find((word) => pattern.test(word));
  const strengths = strengthsOf(root, session);
  const isSimple = session.bind === 'simple';
  for (const [factor, demand] of securityOf(items('olcSecurity'))) {
    if (factor === 'simple_bind' && !isSimple) continue;
    const held = strengths[factor.replace('update_', '').replace('simple_bind', 'ssf') as keyof Strengths];
    if (held < Number(demand))
      return `\`security ${factor}=${demand}\` asks for more than this connection’s ${held}`;
  }
  if (find('olcReadOnly', /^TRUE$/)) return '`readonly on` would hold for cn=config too';
  const restricted = find('olcRestrict', /^(all|read|write|search|modify|bind)$/i);
  if (restricted) return `\`restrict ${restricted}\` would hold for cn=config too`;
  if (isSimple && find('olcRequires', /^SASL$/i)) return '`require SASL` refuses a simple bind';
  if (isSimple && find('olcDisallows', /^bind_simple$/i))
    return '`disallow bind_simple` refuses a simple bind';
  if (['olcHidden', 'olcDisabled'].some((name) => root.database('config')?.texts(name)[0] === 'TRUE'))
    return 'the config database would be switched off';
  if (isReadOnlyReplica(root.database('config')))
    return 'without `multiprovider on`, cn=config would be a replica that refuses writes';
  const hasCertificate = root.get('olcTLSCertificateFile') ?? root.get('olcTLSCertificate');
  return session.transport === 'tls' && !hasCertificate
    ? 'this connection uses TLS, and slapd would have no certificate'
    : undefined;
}

/** Undefined where it depends on what is not known here, such as the members of a group. */
function mayConfigure({ root, config }: Loaded, session: Session): boolean | undefined {
  const { ssf, transport, tls } = strengthsOf(root, session);
  const connection = { ssf, transport_ssf: transport, tls_ssf: tls, peername: session.peername };
  // A fault elsewhere in the configuration has no bearing on this question.
  const simulator = createSimulator({ ...config, diagnostics: [] });
  const guard = root.database('config')?.dn ?? 'cn=config';
  const verdicts = [
    ['cn=config', 'entry', 'read'],
    [guard, 'olcAccess', 'read'],
    [guard, 'olcAccess', 'write'],
    [guard, 'olcRootDN', 'write'],
  ].map(([entry, attribute, level]) => {
    const answer = simulator.answer(
      { kind: 'access', as: session.dn, entry, attribute, level, connection },
      { trace: false },
    );
    return 'allowed' in answer ? answer.allowed : undefined;
  });
  return verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
}

/** The password of the rootdn that the session is bound as. */
function passwordOf(config: Config, { dn, bind }: Session): string | undefined {
  const normal = normalizeDn(dn, config.schema);
  if (bind !== 'simple' || !normal.ok) return undefined;
  const homes = config.databases.filter(({ rootDn }) => rootDn === normal.value);
  return homes.map((home) => lastSetting(home, 'rootpw')?.directive.args[0]?.value).find(Boolean);
}

function lockedOut(cause: string): Hazard[] {
  return [{ kind: 'lock-out', message: `This would lock the console out: ${cause}.` }];
}

function rulesOverConfig({ root }: Loaded): string {
  return ['config', 'frontend'].flatMap((type) => root.database(type)?.texts('olcAccess') ?? []).join();
}

export function lockOut(before: Loaded, after: Loaded, session: Session): Hazard[] {
  const restriction = restrictionInTheWay(after, session);
  if (restriction && restriction !== restrictionInTheWay(before, session)) return lockedOut(restriction);
  const [could, can] = [mayConfigure(before, session), mayConfigure(after, session)];
  const who = session.dn || 'anonymous';
  if (can === false && could !== false) return lockedOut(`${who} could no longer change cn=config`);
  if (can === undefined && could)
    return lockedOut(`it cannot be told whether ${who} could still change cn=config`);
  const [old, now] = [passwordOf(before.config, session), passwordOf(after.config, session)];
  if (old && !now && /cn=config$/i.test(session.dn)) return lockedOut(`${who} would have no password`);
  if (old && old !== now)
    return [
      {
        message: `This changes the password of ${who}. An apply is undone if the password in use no longer binds; to change it, connect as another identity.`,
      },
    ];
  if (can !== undefined || rulesOverConfig(before) === rulesOverConfig(after)) return [];
  return [
    {
      message: `Whether ${who} can still change cn=config depends on entries in the directory. Make sure of it first.`,
    },
  ];
}
