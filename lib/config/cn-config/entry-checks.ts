// Checks the object classes, the naming attribute and the encoding of a cn=config entry.
import { BACKENDS, OVERLAYS } from '../catalog/modules';
import { replacement } from '../diagnostic';
import type { ConfigBuilder } from '../loading/builder';
import { withSuggestion } from '../suggest';
import type { LdifNode } from './tree';
import type { AttributeValue } from './values';

const GENERIC_CLASS = /^(top|olc(Database|Overlay|Backend)?Config)\s*$/i;
const MODULE_CLASSES = [...BACKENDS.values(), ...OVERLAYS.values()].flatMap(
  ({ objectClass }) => objectClass ?? [],
);

function valuesOf(values: readonly AttributeValue[], type: string): AttributeValue[] {
  return values.filter(({ name }) => name.value.toLowerCase() === type);
}

/** The classes that belong to the entry's own backend or overlay. */
export function ownClasses(values: readonly AttributeValue[]): AttributeValue[] {
  return valuesOf(values, 'objectclass').filter(({ value }) => !GENERIC_CLASS.test(value.value));
}

/** An export that asked for some attributes only has no classes at all, which is no fault of the entry. */
export function checkClasses(
  builder: ConfigBuilder,
  values: readonly AttributeValue[],
  needingOwn: AttributeValue | undefined,
): void {
  const own = ownClasses(values);
  if (needingOwn && own.length === 0 && valuesOf(values, 'objectclass').length > 0) {
    builder.error(
      'invalid-ldif',
      needingOwn.name.span,
      `This entry lacks the objectClass that allows ${needingOwn.name.value}.`,
    );
  }
  for (const { name: attribute, value } of own) {
    if (value.value.trimStart().startsWith('(')) {
      builder.error(
        'unknown-directive',
        attribute.span,
        'In cn=config, a class is defined with olcObjectClasses.',
        [replacement('Change to olcObjectClasses', attribute.span, 'olcObjectClasses')],
      );
      continue;
    }
    const name = value.value.trim().toLowerCase();
    if (builder.schema.objectClass(name) || MODULE_CLASSES.some((known) => known.toLowerCase() === name))
      continue;
    const candidates = [...builder.schema.objectClasses.map((known) => known.name), ...MODULE_CLASSES];
    const report = builder.hasUnknownModule ? builder.warn : builder.error;
    report(
      'unknown-class',
      value.span,
      ...withSuggestion(`cn=config has no class "${value.value}".`, value, candidates),
    );
  }
}

export function checkNamingValue(
  builder: ConfigBuilder,
  { type, name, index }: LdifNode,
  values: readonly AttributeValue[],
): void {
  if (type === 'cn') return;
  const [first, second] = valuesOf(values, type);
  if (second)
    builder.error('duplicate-definition', second.name.span, `${second.name.value} takes only one value.`);
  const written = first?.value.value.trim().toLowerCase();
  if (first && written !== name.toLowerCase() && written !== `{${index}}${name.toLowerCase()}`) {
    builder.error('invalid-ldif', first.value.span, `This differs from the entry's DN, which says ${name}.`);
  }
}

export function checkText(builder: ConfigBuilder, values: readonly AttributeValue[]): void {
  for (const { value } of values.filter(({ isUndecodable }) => isUndecodable)) {
    builder.error(
      'invalid-ldif',
      value.span,
      'After two colons stands base64, and this is not that of any text.',
    );
  }
}
