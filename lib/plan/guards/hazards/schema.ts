import { attributeFromInput } from '@/lib/config/catalog/names';
import { sameTexts } from '@/lib/config/meaning/values';
import { isSchemaAttribute } from '../../model/definitions';
import { attributesOfNodes } from '../../model/pairing';
import { describeNode, settingName } from '../../render/wording';
import { isAddOnly } from '../../steps/flags';
import { type HazardCheck, OFFLINE } from './check';

const changedAddOnlyDefinition: HazardCheck = (node) => {
  const name = attributesOfNodes(node.origin ?? node).find((each) => {
    const present = node.origin?.items(each) ?? [];
    const isKept = sameTexts(present, node.items(each).slice(0, present.length));
    return isSchemaAttribute(each) && isAddOnly(node, each) && !isKept;
  });
  const where =
    node.kind === 'global' ? 'that stands in the entry cn=config itself' : `of ${describeNode(node)}`;
  return (
    !!name && {
      kind: 'kills-server',
      message: `slapd crashes when it changes or removes an existing ${settingName(node, name)} ${where}. ${OFFLINE}.`,
    }
  );
};

/** The object classes of cn=config forbid some settings that slapd.conf allows, and require some that it does not. */
const classViolation: HazardCheck = (node, { schema }) => {
  const names = Object.entries(node.fixed).find(([name]) => /^objectClass$/i.test(name))?.[1] ?? [];
  const classes = names.flatMap((name) => (typeof name === 'string' && schema.objectClass(name)) || []);
  if (classes.length === 0 || classes.length < names.length) return false;
  const allowed = classes.flatMap(({ must, may }) => [...must, ...may]);
  const forbidden = attributesOfNodes(node).find((name) => {
    const type = schema.attributeType(name);
    return type && !node.origin?.get(name) && !allowed.some(({ oid }) => oid === type.oid);
  });
  const missing = classes
    .flatMap(({ must }) => must.map(({ name }) => attributeFromInput(name)))
    .find(
      (name) =>
        node.entryOf(name) &&
        name.toLowerCase() !== node.type &&
        !node.get(name) &&
        (!node.origin || node.origin.get(name)),
    );
  const fault = forbidden
    ? `cannot hold ${settingName(node, forbidden)}`
    : missing && `needs ${settingName(node, missing)}`;
  return (
    !!fault && {
      kind: 'not-live',
      message: `In the cn=config of OpenLDAP ${node.release}, ${describeNode(node)} ${fault}.`,
    }
  );
};

export const SCHEMA_CHECKS = [changedAddOnlyDefinition, classViolation];
