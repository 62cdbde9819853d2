// All that a sandbox takes over from a workspace. What is not named here never reaches its slapd.
import type { CatalogEntry } from './types';

function names(list: string): ReadonlySet<string> {
  return new Set(list.split(/\s+/).filter(Boolean));
}

/** Backends that keep entries on disk. In a sandbox, mdb stands in for each. */
export const SANDBOX_BACKENDS = names('mdb bdb hdb ldbm ldif wt');

const CORE = names(`attributeoptions objectidentifier ldapsyntax attributetype objectclass ditcontentrule
  access add_content_acl limits sizelimit timelimit readonly restrict require security allow disallow
  authz-policy authz-regexp sasl-realm defaultsearchbase referral sortvals maxFilterDepth
  index_substr_if_maxlen index_substr_if_minlen index_substr_any_len index_substr_any_step index_intlen
  disabled hidden suffix subordinate rootdn lastmod lastbind lastbind-precision maxderefdepth`);
const STORAGE = names('index');

export const SANDBOX_OVERLAYS: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  Object.entries({
    accesslog: 'logdb logops logbase logold logoldattr logsuccess',
    collect: 'collectinfo',
    constraint: 'constraint_attribute',
    deref: '',
    dyngroup: 'attrpair',
    dynlist: 'dynlist-attrset dynlist-attrpair dynlist-simple',
    memberof: `memberof-group-oc memberof-member-ad memberof-memberof-ad memberof-dn memberof-dangling
      memberof-dangling-error memberof-refint memberof-addcheck`,
    ppolicy: 'ppolicy_default ppolicy_hash_cleartext ppolicy_use_lockout ppolicy_disable_write',
    refint: 'refint_attributes refint_nothing refint_modifiersName',
    syncprov: 'syncprov-checkpoint syncprov-sessionlog syncprov-nopresent syncprov-reloadhint',
    unique: 'unique_uri unique_base unique_attributes unique_ignore unique_strict',
    valsort: 'valsort-attr',
  }).map(([overlay, list]) => [overlay, names(list)]),
);

export function isAllowedInSandbox({ owner, name, replacedBy = name }: CatalogEntry): boolean {
  if (owner.kind === 'core') return CORE.has(replacedBy);
  if (owner.kind === 'backend') return SANDBOX_BACKENDS.has(owner.name) && STORAGE.has(replacedBy);
  return SANDBOX_OVERLAYS.get(owner.name)?.has(replacedBy) ?? false;
}
