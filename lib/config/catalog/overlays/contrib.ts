// Overlays from OpenLDAP's contrib folder.
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { each, one, oneOf, sequence, suggesting, text } from '../../grammars/combinators';
import {
  attribute,
  dn,
  dnAttribute,
  ldapUrl,
  objectClass,
  pattern,
  urlAttribute,
} from '../../grammars/names';
import * as normal from '../../meaning/normal-forms';
import {
  ATTRIBUTE,
  ATTRIBUTES,
  COUNT,
  DN,
  FLAG,
  type Row,
  SECONDS,
  SECRET,
  SWITCH,
  choices,
  number,
  overlay,
  takes,
  wholeValue,
  word,
} from '../define';

const REPEATS = { repeats: 'yes' } as const;

function roleBase<Kind extends string>(
  kind: Kind,
): Row<`rbac-default-${Lowercase<Kind>}-base-dn`, `olcRBACDefault${Kind}BaseDn`, NormalDn> {
  const name = kind.toLowerCase() as Lowercase<Kind>;
  return [
    `rbac-default-${name}-base-dn`,
    `olcRBACDefault${kind}BaseDn`,
    DN,
    `The subtree that holds ${kind === 'Audit' ? 'audit records' : name}.`,
  ];
}

export const CONTRIB_OVERLAY_DIRECTIVES = [
  overlay('autogroup', [
    [
      'autogroup-attrset',
      'olcAutoGroupAttrSet olcAGattrSet',
      takes('<class> <URL attribute> <member attribute>', sequence(objectClass, urlAttribute, attribute)),
      "Stores what a group's URLs find as its members.",
      { repeats: 'ordered', attributeRenamedIn: '2.5', normalForm: normal.SCHEMA_NAMES },
    ],
    [
      'autogroup-memberof-ad',
      'olcAutoGroupMemberOfAd olcAGmemberOfAd',
      takes('<attribute>', one(dnAttribute)),
      'The memberOf attribute that URLs may filter on.',
      { liveEdit: 'on-create', attributeRenamedIn: '2.5', normalForm: normal.SCHEMA_NAMES },
    ],
  ]),
  overlay('lastbind', [
    [
      'lastbind-precision',
      'olcLastBindPrecision',
      SECONDS,
      'Records a bind only if the last record is this old.',
      { until: '2.5', default: '0', onDeleteUntil: ['2.4', 'default-first'] },
    ],
    [
      'lastbind_forward_updates',
      'olcLastBindForwardUpdates',
      FLAG,
      'On a replica, sends the record to the provider.',
      { default: 'off', onDeleteUntil: ['2.4', 'default-first'] },
    ],
  ]),
  overlay('smbk5pwd', [
    [
      'smbk5pwd-enable',
      'olcSmbK5PwdEnable',
      choices('<kind>', 'krb5', 'samba', 'shadow'),
      'Which other passwords follow userPassword.',
      { host: 'connects' },
    ],
    [
      'smbk5pwd-must-change',
      'olcSmbK5PwdMustChange',
      number('<seconds>', 0),
      'How long a Samba password lasts.',
    ],
    [
      'smbk5pwd-can-change',
      'olcSmbK5PwdCanChange',
      number('<seconds>', 0),
      'How soon a Samba password may change again.',
      { since: '2.4' },
    ],
  ]),
  overlay('adremap', [
    ['adremap-downcase', 'olcADremapDowncase', ATTRIBUTES, 'Attributes that are returned in lower case.'],
    [
      'adremap-dnmap',
      'olcADremapDNmap',
      takes(
        '<dn attribute> <name attribute> <new attribute> <remote class> <local class> <member class> <base>',
        sequence(text, text, text, text, text, text, dn),
      ),
      "Turns a group's member DNs into names.",
      REPEATS,
    ],
  ]),
  overlay('alias', [
    [
      'alias_attribute',
      'olcAliasMapping',
      takes('<source> <alias>', sequence(attribute, attribute)),
      "Serves one attribute's values as another's.",
      REPEATS,
    ],
  ]),
  overlay('cloak', [
    [
      'cloak-attr',
      'olcCloakAttribute',
      takes('<attribute> [<class>]', sequence(attribute, objectClass)),
      'An attribute that is returned only when asked for by name.',
      { repeats: 'ordered' },
    ],
  ]),
  overlay(
    'datamorph',
    [
      [
        'datamorph',
        '',
        takes('enum|int <attribute>', sequence(oneOf('enum', 'int'), attribute)),
        'Begins the compact form of an attribute.',
      ],
      ['datamorph_attribute', 'olcDatamorphAttribute', ATTRIBUTE, 'The attribute that is stored compactly.'],
      [
        'datamorph_value',
        '',
        takes('<number> <value>', sequence(text)),
        'One choice, and the number that stands for it.',
      ],
      [
        'datamorph_size',
        'olcDatamorphIntegerBytes',
        number('<bytes>', 1, 8),
        'How many bytes a number takes.',
      ],
      ['datamorph_signed', 'olcDatamorphIntegerSigned', SWITCH, 'Whether numbers may be negative.'],
      [
        'datamorph_lower_bound',
        'olcDatamorphIntegerLowerBound',
        wholeValue('<number>'),
        'The lowest number allowed.',
      ],
      [
        'datamorph_upper_bound',
        'olcDatamorphIntegerUpperBound',
        wholeValue('<number>'),
        'The highest number allowed.',
      ],
    ],
    REPEATS,
  ),
  overlay(
    'nssov',
    [
      [
        'nssov-ssd',
        'olcNssSsd',
        takes('<service> <url>', sequence(text, ldapUrl)),
        'The search that answers one NSS service.',
        REPEATS,
      ],
      [
        'nssov-map',
        'olcNssMap',
        takes('<service> <usual attribute> <attribute>', sequence(text, text, attribute)),
        'Uses another attribute in one service.',
        REPEATS,
      ],
      [
        'nssov-pam',
        'olcNssPam',
        takes(
          '<option>...',
          each(suggesting('userhost', 'userservice', 'usergroup', 'hostservice', 'authz2dn', 'uid2dn')),
          'each',
        ),
        'How PAM finds and authorises users.',
      ],
      [
        'nssov-pam-defhost',
        'olcNssPamDefHost',
        wholeValue('<host>'),
        'The host entry used for hosts that have none.',
      ],
      ['nssov-pam-group-dn', 'olcNssPamGroupDN', DN, 'The group whose members may log in.'],
      ['nssov-pam-group-ad', 'olcNssPamGroupAD', ATTRIBUTE, "That group's member attribute."],
      ['nssov-pam-min-uid', 'olcNssPamMinUid', COUNT, 'The lowest uidNumber that may log in.'],
      ['nssov-pam-max-uid', 'olcNssPamMaxUid', COUNT, 'The highest uidNumber that may log in.'],
      [
        'nssov-pam-template-ad',
        'olcNssPamTemplateAD',
        ATTRIBUTE,
        'The attribute that names a template account.',
      ],
      [
        'nssov-pam-template',
        'olcNssPamTemplate',
        wholeValue('<name>'),
        'The template account of users who name none.',
      ],
      [
        'nssov-pam-session',
        'olcNssPamSession',
        word('<service>'),
        'A service whose sessions are recorded.',
        REPEATS,
      ],
      [
        'nssov-pam-password-prohibit-message',
        'olcNssPamPwdProhibitMsg',
        wholeValue('<message>'),
        'Refuses password changes with this message.',
      ],
      [
        'nssov-pam-pwdmgr-dn',
        'olcPamPwdmgrDn',
        wholeValue('<dn>'),
        "The account that changes passwords on root's behalf.",
      ],
      [
        'nssov-pam-pwdmgr-pwd',
        'olcPamPwdmgrPwd',
        wholeValue('<password>'),
        "That account's password.",
        SECRET,
      ],
    ],
    { host: 'writes' },
  ),
  overlay('rbac', [
    ...(['Users', 'Roles', 'Permissions', 'Sessions', 'Audit'] as const).map(roleBase),
    [
      'rbac-default-tenant-id',
      'olcRBACDefaultTenantId',
      word('<id>'),
      'The tenant of requests that name none.',
    ],
    ['rbac-admin', 'olcRBACAdminDn', DN, 'The account that reads roles and permissions.'],
    ['rbac-pwd', 'olcRBACAdminPwd', word('<password>'), "That account's password.", SECRET],
    ['rbac-session-admin', 'olcRBACSessionAdminDn', DN, 'The account that writes sessions.'],
    [
      'rbac-session-admin-pwd',
      'olcRBACSessionAdminPwd',
      word('<password>'),
      "That account's password.",
      SECRET,
    ],
    ['tenant', 'olcRBACTenant', DN, "A tenant's subtree.", REPEATS],
  ]),
  overlay('variant', [
    ['passReplication', 'olcVariantPassReplication', SWITCH, 'Gives replicas the stored values.'],
    ['variantDN', 'olcVariantEntry', DN, 'Begins the borrowed attributes of one entry.', REPEATS],
    [
      'variantRegex',
      'olcVariantEntryRegex',
      takes('<pattern>', one(pattern), 'whole'),
      'Begins the borrowed attributes of the entries that match.',
      REPEATS,
    ],
    [
      'variantSpec',
      '',
      takes('<attribute> <source attribute> <dn>', sequence(attribute, attribute, dn)),
      'Borrows an attribute from another entry.',
      REPEATS,
    ],
    [
      'variantRegexSpec',
      '',
      takes('<attribute> <source attribute> <replacement>', sequence(attribute, attribute, text)),
      'Borrows an attribute from the entry that the pattern leads to.',
      REPEATS,
    ],
  ]),
] as const;
