import { authzRule } from '../../grammars/bind-options';
import { afterPrefix, one, wordParser } from '../../grammars/combinators';
import { dn } from '../../grammars/names';
import { relayGrammar } from '../../grammars/proxy';
import * as normal from '../../meaning/normal-forms';
import {
  ANY_ARGUMENTS,
  DN,
  FLAG,
  SECRET,
  type Row,
  SWITCH,
  withDetailsFor,
  backend,
  formerly,
  takes,
  word,
} from '../define';
import {
  OLD_ACL_ROWS,
  SHARED_ROWS,
  aclBind,
  idAssertAuthzFrom,
  idAssertBind,
  connectionTtl,
  keepAlive,
  suffixMassage,
  nameMap,
  poolSize,
  rewriteRules,
  singleConnection,
  temporaryConnections,
  tls,
  uri,
  userTimeout,
} from './proxy-rows';

const assertionMode = wordParser(
  (word, context) =>
    /^(self|anonymous|none|legacy|u:.*)$/i.test(word.value)
      ? word.value
      : dn(afterPrefix(word, 'dn:') ?? word, context),
  () => ({ words: ['self', 'anonymous', 'none', 'legacy'] }),
);

const ROWS = [
  ...([uri, tls, aclBind, idAssertBind, idAssertAuthzFrom, keepAlive, userTimeout] as const),
  ...([
    connectionTtl,
    poolSize,
    singleConnection,
    temporaryConnections,
    ...SHARED_ROWS,
    ...OLD_ACL_ROWS,
  ] as const),
  [
    'idassert-passThru',
    'olcDbIDAssertPassThru',
    takes('<rule>', one(authzRule)),
    'Clients that bind as themselves, with no identity assertion.',
    { since: '2.4', repeats: 'ordered', liveEdit: 'replace', normalForm: normal.AUTHZ_RULE },
  ],
  [
    'proxy-whoami',
    'olcDbProxyWhoAmI',
    FLAG,
    'Lets the other server answer "Who am I?".',
    { since: '2.2', default: 'off' },
  ],
  [
    'omit-unknown-schema',
    'olcDbRemoveUnknownSchema',
    SWITCH,
    'Leaves out attributes and classes that the local schema lacks.',
    { since: '2.4', default: 'off' },
  ],
  formerly('acl-method', aclBind, { since: '2.3', until: '2.4' }),
  [
    'idassert-authcDN proxyauthzdn',
    'olcDbIDAssertAuthcDn',
    DN,
    'The account for identity assertion. idassert-bind replaced it.',
    { since: '2.2', until: '2.4' },
  ],
  [
    'idassert-passwd proxyauthzpw',
    'olcDbIDAssertPasswd',
    word('<password>'),
    'The password of idassert-authcDN.',
    { since: '2.2', until: '2.4', ...SECRET },
  ],
  [
    'idassert-mode',
    'olcDbIDAssertMode',
    takes('<mode>|u:<name>|<dn>', one(assertionMode)),
    'Which identity is asserted. idassert-bind replaced it.',
    { since: '2.3', until: '2.4' },
  ],
  [
    'idassert-method',
    '',
    ANY_ARGUMENTS,
    'How the proxy binds. idassert-bind replaced it.',
    { since: '2.3', until: '2.3', secret: 'credentials' },
  ],
  [
    'server',
    '',
    word('<host>[:<port>]'),
    'The other server. uri replaced it.',
    { until: '2.2', host: 'connects' },
  ],
] as const satisfies readonly Row[];

export const LDAP_ROWS = withDetailsFor(
  ROWS,
  ['tls', 'rebind-as-user', 'chase-referrals', 't-f-support', 'proxy-whoami', 'cancel'],
  { removedWith: 'olcDbNoRefs' },
);

export const LDAP_DIRECTIVES = [
  backend('ldap', LDAP_ROWS),
  backend('ldap', [suffixMassage, rewriteRules, nameMap], { until: '2.2' }),
  backend('relay', [
    [
      'relay',
      'olcRelay',
      { ...DN, grammar: relayGrammar },
      'The suffix of the local database that this one shows.',
    ],
  ]),
] as const;
