// Whether the console could still bind, read cn=config and write to it.
import type { AttributeName } from '@/lib/config/catalog/names';
import { type ConfigValue, saslProperties, securityOf, valueWords } from '@/lib/config/meaning/values';
import { lastSetting } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { ConnectionInput } from '@/lib/simulator/questions';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import { afterWrites } from '../model/apply-writes';
import { isReadOnlyReplica } from '../model/replication';
import { type LoadedTree, loadServer } from '../model/server-config';
import type { ConfigNode } from '../model/tree';
import type { Session, Step } from '../types';
import type { Hazard } from './hazards/check';

const LOCAL_STRENGTH = 71;
/** Only these entries decide who may use cn=config, and no change renumbers them. */
const CONFIG_ACCESS_ENTRIES = /(^|,)olcDatabase=\{(-1\}frontend|0\}config),cn=config$|^cn=config$/i;

export function affectsConfigAccess({ write }: Step): boolean {
  return CONFIG_ACCESS_ENTRIES.test(write.dn);
}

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

function blockingSaslProperty(root: ConfigNode, session: Session): string | undefined {
  const { ssf } = strengthsOf(root, session);
  const demand = saslProperties(root.items('olcSaslSecProps')).find(
    (property) =>
      /^(noactive|forwardsec|passcred)$/.test(property) || Number(/^minssf=(\d+)/.exec(property)?.[1]) > ssf,
  );
  return session.bind === 'external' && demand
    ? `\`sasl-secprops ${demand}\` refuses EXTERNAL on this connection`
    : undefined;
}

function blockingRestriction({ root }: LoadedTree, session: Session): string | undefined {
  const items = (name: AttributeName): ConfigValue[] => [
    ...root.globalValues(name),
    ...(root.database('config')?.items(name) ?? []),
  ];
  const find = (name: AttributeName, pattern: RegExp): string | undefined =>
    items(name)
      .flatMap(valueWords)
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
  if (
    (['olcHidden', 'olcDisabled'] as const).some((name) => root.database('config')?.texts(name)[0] === 'TRUE')
  )
    return 'the config database would be switched off';
  if (isReadOnlyReplica(root.database('config')))
    return `without \`${root.entryOf('olcMultiProvider')?.name} on\`, cn=config would be a replica that refuses writes`;
  const hasCertificate = root.get('olcTLSCertificateFile') ?? root.get('olcTLSCertificate');
  return session.transport === 'tls' && !hasCertificate
    ? 'this connection uses TLS, and slapd would have no certificate'
    : blockingSaslProperty(root, session);
}

/** A configuration, ready to simulate a new bind of the console. */
interface BindSimulation extends LoadedTree {
  readonly simulator: Simulator;
  readonly connection: ConnectionInput;
  /** The DN that the bind is mapped to. Undefined where the mapping searches the directory. */
  readonly dn: string | undefined;
}

function simulateBind(loaded: LoadedTree, session: Session): BindSimulation {
  const { ssf, transport, tls } = strengthsOf(loaded.root, session);
  const connection = { ssf, transport_ssf: transport, tls_ssf: tls, peername: session.peername };
  // A fault elsewhere in the configuration has no bearing on these questions.
  const simulator = createSimulator({ ...loaded.config, diagnostics: [] });
  return { ...loaded, simulator, connection, dn: session.dn };
}

function mappedDn({ simulator, connection }: BindSimulation, user: string): string | undefined {
  const answer = simulator.answer(
    { kind: 'identity', mechanism: 'EXTERNAL', user, connection },
    { trace: false },
  );
  return 'dn' in answer ? answer.dn : undefined;
}

/** The bind before and after a change. Its DN differs if `authz-regexp` then maps it differently. */
function simulateBinds(
  before: LoadedTree,
  after: LoadedTree,
  session: Session,
): [BindSimulation, BindSimulation] {
  const [bindBefore, bindAfter] = [simulateBind(before, session), simulateBind(after, session)];
  const [old, now] = [bindBefore, bindAfter].map((each) => session.saslDn && mappedDn(each, session.saslDn));
  return [bindBefore, old === now ? bindAfter : { ...bindAfter, dn: now }];
}

function blockingLimit({ root, simulator, connection, dn }: BindSimulation): string | undefined {
  const answer = simulator.answer(
    { kind: 'limits', as: dn, base: 'cn=config', connection },
    { trace: false },
  );
  const count = root.all().length;
  if (!('size' in answer)) return undefined;
  const { soft: limit, unchecked } = answer.size;
  if (unchecked === 'disabled')
    return '`size.unchecked=disabled` would refuse its searches of cn=config. Put `sizelimit size.unchecked=unlimited` under `database config`';
  return typeof limit === 'number' && limit < count
    ? `a size limit of ${limit} would cut its reading of the ${count} entries of cn=config short. Put \`sizelimit unlimited\` under \`database config\``
    : undefined;
}

/** Whether the bind may read and write cn=config. Undefined where that depends on entries, such as a group. */
function mayConfigure({ root, simulator, connection, dn }: BindSimulation): boolean | undefined {
  if (dn === undefined) return undefined;
  const configDn = root.database('config')?.dn ?? 'cn=config';
  const questions: [string, AttributeName | 'entry', string][] = [
    ['cn=config', 'entry', 'read'],
    [configDn, 'olcAccess', 'read'],
    [configDn, 'olcAccess', 'write'],
    [configDn, 'olcRootDN', 'write'],
  ];
  const verdicts = questions.map(([entry, attribute, level]) => {
    const answer = simulator.answer(
      { kind: 'access', as: dn, entry, attribute, level, connection },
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
  const databases = config.databases.filter(({ rootDn }) => rootDn === normal.value);
  return databases.map((database) => lastSetting(database, 'rootpw')?.directive.args[0]?.value).find(Boolean);
}

function lockedOut(cause: string): Hazard[] {
  return [{ kind: 'lock-out', message: `This would lock the console out: ${cause}.` }];
}

function rulesOverConfig({ root }: LoadedTree): string {
  return ['config', 'frontend'].flatMap((type) => root.database(type)?.texts('olcAccess') ?? []).join();
}

export function lockOut(before: LoadedTree, after: LoadedTree, session: Session): Hazard[] {
  const restriction = blockingRestriction(after, session);
  if (restriction && restriction !== blockingRestriction(before, session)) return lockedOut(restriction);
  const [bindBefore, bindAfter] = simulateBinds(before, after, session);
  const [could, can] = [mayConfigure(bindBefore), mayConfigure(bindAfter)];
  const who =
    bindAfter.dn === session.dn
      ? session.dn || 'anonymous'
      : `this bind, mapped to ${bindAfter.dn ?? 'another DN'},`;
  if (can === false && could !== false) return lockedOut(`${who} could no longer change cn=config`);
  if (can === undefined && could)
    return lockedOut(`it cannot be told whether ${who} could still change cn=config`);
  const limit = blockingLimit(bindAfter);
  if (limit && !blockingLimit(bindBefore)) return lockedOut(limit);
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

/** A plan whose result is safe may still lock the console out between two of its steps. */
export function lockOutBetweenSteps(live: LoadedTree, steps: readonly Step[], session: Session): Hazard[] {
  const accessSteps = [...steps.entries()].filter(([, step]) => affectsConfigAccess(step));
  for (const [at, { flags }] of accessSteps.slice(0, -1)) {
    if (!flags.includes('access') && !flags.includes('security')) continue;
    const writes = steps.slice(0, at + 1).map(({ write }) => write);
    const between = loadServer(afterWrites(live.root.toServer(), writes));
    // The connection in use is bound already, so only its rights and its strength count.
    const bound = { ...session, bind: 'anonymous' } as const;
    const restriction = blockingRestriction(between, bound);
    const losesRights =
      mayConfigure(simulateBind(between, bound)) === false && mayConfigure(simulateBind(live, bound));
    if (losesRights || (restriction && restriction !== blockingRestriction(live, bound)))
      return lockedOut(
        `after step ${at + 1} it could not write the next. Make two changes: first add what lets it in, then remove the rest`,
      );
  }
  return [];
}
