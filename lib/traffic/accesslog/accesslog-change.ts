// The change that an accesslog's record holds, without what slapd and its overlays added to it.
import type { ChangeAttribute, Modification } from '@/lib/ldap/ldif/change';
import { fromByteString, toByteString, type Value } from '@/lib/ldap/value';

/** slapd writes these along with every change. */
export const BOOKKEEPING =
  /^(entryCSN|entryUUID|structuralObjectClass|(creators|modifiers)Name|(create|modify)Timestamp)$/;
const KEPT_BY_OVERLAYS =
  /^(pwd(ChangedTime|History|FailureTime|GraceUseTime|LastSuccess)|authTimestamp|memberOf|contextCSN)$/;
/** ppolicy deletes these along with each new password. */
const ENDED_BY_NEW_PASSWORD = /^(pwdAccountLockedTime|pwdReset)$/;

const REQ_MOD = /^([^:]+):([-+=#])(?: (.*))?$/s;
const OPERATION_BY_SIGN: Readonly<Record<string, Modification['operation']>> = {
  '+': 'add',
  '-': 'delete',
  '=': 'replace',
  '#': 'increment',
};

/** Each value of `reqMod` is like `mail:+ a@b`. A lone colon parts two modifications that would look like one. */
function parseModifications(reqMod: readonly Value[]): Modification[] {
  const modifications: Modification[] = [];
  let open: (Modification & { values: Value[] }) | undefined;
  for (const each of reqMod) {
    const [, attribute = '', sign = '', value] = REQ_MOD.exec(toByteString(each)) ?? [];
    const operation = OPERATION_BY_SIGN[sign];
    if (!operation || open?.attribute !== attribute || open.operation !== operation) {
      open = operation && { operation, attribute, values: [] };
      if (open) modifications.push(open);
    }
    if (value !== undefined) open?.values.push(fromByteString(value));
  }
  return modifications;
}

function isFromClient({ attribute }: ChangeAttribute): boolean {
  return !BOOKKEEPING.test(attribute) && !KEPT_BY_OVERLAYS.test(attribute);
}

/** The client's part of an add or a modify. It is empty for an overlay's own write. */
export function modificationsByClient(reqMod: readonly Value[]): Modification[] {
  const all = parseModifications(reqMod);
  const isFailedBind = all.some(
    ({ attribute, operation }) => attribute === 'pwdFailureTime' && operation === 'add',
  );
  if (isFailedBind) return [];
  const setsPassword = all.some(({ attribute }) => attribute === 'userPassword');
  return all
    .filter(isFromClient)
    .filter(
      ({ attribute, operation }) =>
        !(setsPassword && operation === 'delete' && ENDED_BY_NEW_PASSWORD.test(attribute)),
    );
}
