// The settings that slapd writes out although no line sets them, as it converts a slapd.conf or makes a missing entry.
import { isBuiltIntoSlapd } from '@/lib/config/catalog/modules';
import { attributeFromInput, type AnyAttributeName } from '@/lib/config/catalog/names';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { defaultValue } from '@/lib/config/meaning/defaults';
import type { ConfigValue } from '@/lib/config/meaning/values';
import { ConfigNode } from '../../model/tree';
import { loadedModules } from '../../target/target-schema';

const OF_TARGETS = `DbBindTimeout=100000 DbCancel DbChaseReferrals DbNoRefs DbNoUndefFilter DbNretries DbProtocolVersion=3
  DbRebindAsUser DbSessionTrackingRequest DbTFSupport=no`;
const OF_META = `${OF_TARGETS} DbOnErr DbPseudoRootBindDefer DbConnectionPoolMax`;

/** Attributes without their `olc`. The value is the catalog's default, unless one follows `=`. */
const WRITTEN_OUT: Readonly<Record<string, string>> = {
  global: `AttributeOptions AuthzPolicy Concurrency=0 ConnMaxPending ConnMaxPendingAuth GentleHUP IdleTimeout
    IndexSubstrIfMaxLen IndexSubstrIfMinLen IndexSubstrAnyLen IndexSubstrAnyStep IndexHash64 IndexIntLen
    ListenerThreads LocalSSF LogLevel=0 LogFileOnly MaxFilterDepth ReadOnly ReverseLookup
    SaslAuxpropsDontUseCopyIgnore SaslSecProps=noplain,noanonymous SockbufMaxIncoming SockbufMaxIncomingAuth Threads ThreadQueues
    TLSVerifyClient TLSProtocolMin=0.0 ToolThreads WriteTimeout`,
  database:
    'AddContentAcl LastMod LastBind LastBindPrecision MaxDerefDepth ReadOnly SyncUseSubentry Monitoring',
  frontend: 'SchemaDN',
  config: 'Access RootDN',
  mdb: 'DbNoSync DbMaxReaders DbMaxSize DbMode=0600 DbSearchStack DbMaxEntrySize DbRtxnSize',
  ldap: `DbStartTLS=none DbRebindAsUser DbChaseReferrals DbTFSupport=no DbProxyWhoAmI DbProtocolVersion DbSingleConn
    DbCancel DbUseTemporaryConn DbConnectionPoolMax DbSessionTrackingRequest DbNoRefs DbNoUndefFilter DbOnErr
    DbKeepalive=0:0:0`,
  meta: `${OF_META} DbSingleConn DbUseTemporaryConn`,
  asyncmeta: `${OF_META} DbMaxTimeoutOps=0 DbMaxPendingOps=0 DbMaxTargetConns=0`,
  uri: `${OF_TARGETS} DbKeepalive=0:0:0 DbTcpUserTimeout=0`,
  null: 'DbBindAllowed DbDoSearch',
  chain: 'ChainCacheURI ChainMaxReferralDepth ChainReturnError',
  translucent: 'TranslucentStrict TranslucentNoGlue TranslucentBindLocal TranslucentPwModLocal',
  pcache: 'PcachePosition PcacheMaxQueries PcachePersist PcacheValidate PcacheOffline',
  remoteauth: 'RemoteAuthStore RemoteAuthRetryCount',
  homedir: 'SkeletonPath MinimumUidNumber HomedirDeleteStyle',
  retcode: 'RetcodeInDir RetcodeSleep',
  memberof: 'MemberOfDangling MemberOfRefInt MemberOfAddCheck',
  ppolicy:
    'PPolicyHashCleartext PPolicyUseLockout PPolicyForwardUpdates PPolicyDisableWrite PPolicySendNetscapeControls',
  dynlist: 'DynListSimple',
  sssvlv: 'SssVlvMax=0 SssVlvMaxKeys SssVlvMaxPerConn',
  lastbind: 'LastBindForwardUpdates LastBindPrecision',
  replica: 'MultiProvider',
  openssl: 'TLSCRLCheck=none',
  rwm: 'RwmTFSupport=false RwmNormalizeMapped RwmDropUnrequested',
  dds: 'DDSstate DDSmaxTtl',
};

function keysOf(node: ConfigNode): string[] {
  switch (node.kind) {
    case 'global':
      return hasBehaviour(node.release, 'usuallyWithOpenSsl') ? ['global', 'openssl'] : ['global'];
    case 'database':
      return [
        'database',
        node.name,
        ...((node.get('olcSyncrepl') ?? node.get('olcUpdateDN')) ? ['replica'] : []),
      ];
    default:
      return node.kind === 'overlay' || node.kind === 'other' ? [node.name] : [];
  }
}

/** Where the monitor is a module, a database is monitored only if that is loaded. */
function lacksMonitor({ root, release }: ConfigNode): boolean {
  return (
    !isBuiltIntoSlapd('back_monitor', release) &&
    !root.database('monitor') &&
    !loadedModules(root).includes('back_monitor')
  );
}

/** What slapd would write out for an attribute if the entry lacked it. */
export function writtenOutDefault(node: ConfigNode, attribute: AnyAttributeName): readonly ConfigValue[] {
  const copy = Object.assign(node.copy(), { parent: node.parent, children: node.children });
  copy.set(attribute, []);
  writeOutDefaults(copy);
  return copy.items(attribute);
}

/** Returns the values that it added. */
export function writeOutDefaults(node: ConfigNode): ConfigValue[] {
  const keys = keysOf(node);
  const listed = keys.flatMap(
    (key) => (Object.hasOwn(WRITTEN_OUT, key) ? WRITTEN_OUT[key]?.split(/\s+/) : []) ?? [],
  );
  return listed.flatMap((word) => {
    const [name = '', value] = word.split('=');
    const attribute = attributeFromInput(`olc${name}`);
    const entry = node.entryOf(attribute);
    if (!entry || node.get(attribute)) return [];
    const item = {
      value: value ?? (name === 'Monitoring' && lacksMonitor(node) ? 'FALSE' : defaultValue(entry, node)),
    };
    node.set(attribute, [item]);
    return [item];
  });
}

/** Adds the entries that every slapd has, and returns those that were missing. */
export function addStandardEntries(root: ConfigNode): ConfigNode[] {
  const added: ConfigNode[] = [];
  const add = (type: string, name: string, classes: string[], position: number): void => {
    const node = new ConfigNode(`${type}=${name}`, root.release).fill({
      objectClass: classes,
      [type]: [name],
    });
    root.insert(node, position);
    added.push(node);
  };
  if (root.childrenOf('schema').length === 0) add('cn', 'schema', ['olcSchemaConfig'], 0);
  if (!root.database('frontend'))
    add('olcDatabase', '{-1}frontend', ['olcDatabaseConfig', 'olcFrontendConfig'], 0);
  if (!root.database('config')) add('olcDatabase', '{0}config', ['olcDatabaseConfig'], 1);
  return added;
}
