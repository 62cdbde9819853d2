// The collect overlay: search results show the entries below a DN with that entry's values.
import { settingsOf } from '@/lib/config/model/settings';
import type { Overlay } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, inScope } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, withAttribute } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { RESULT } from '../operations/result-codes';
import type { OverlayHooks, OverlayInstance } from './hooks';
import { readableValues } from './own-requests';

interface CollectedAttribute {
  readonly ancestor: NormalDn;
  readonly attribute: AttributeDescription;
  readonly span: Span;
}

/** The nearest ancestor's values come first. */
export function collectedAttributesOf(overlay: Overlay): CollectedAttribute[] {
  return settingsOf(overlay, 'collectinfo')
    .flatMap(({ value: [ancestor, attributes = []], directive: { span } }) =>
      ancestor === undefined ? [] : attributes.map((attribute) => ({ ancestor, attribute, span })),
    )
    .sort((a, b) => b.ancestor.length - a.ancestor.length);
}

export function collect(instance: OverlayInstance): OverlayHooks {
  const shared = collectedAttributesOf(instance.overlay);
  const sharedWith = (dn: NormalDn): typeof shared =>
    shared.filter(({ ancestor }) => inScope(dn, ancestor, 'children'));
  return {
    modify(operation, request, next) {
      // slapd looks only at the first modification.
      const inherited = sharedWith(request.dn.normal).find(
        ({ attribute }) => attribute === request.changes[0]?.description,
      );
      if (inherited) {
        const reason = `${inherited.attribute.name} comes from ${inherited.ancestor}, and cannot be changed below it.`;
        instance.refuse(operation, RESULT.unwillingToPerform, reason, inherited.span);
      }
      next(request);
    },
    respond: (operation, found) =>
      sharedWith(found.normalDn).reduce((entry, { ancestor, attribute, span }) => {
        const values = readableValues(operation.untraced(), ancestor, attribute);
        if (values.length === 0) return entry;
        instance.explain(
          operation,
          'info',
          `Entries below ${ancestor} get its ${attribute.name}, in normal form.`,
          span,
        );
        return withAttribute(entry, attribute, [
          ...(findAttribute(entry, attribute)?.values ?? []),
          ...values,
        ]);
      }, found),
  };
}
