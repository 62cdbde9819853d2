import { describe, expect, it } from 'vitest';
import { addBuiltinSchema, createSchema, schemaWith } from './builtin';
import { Schema } from './schema';

const BADGE = "( 1.3.6.1.4.1.99999.1 NAME 'badge' SUP name )";

describe('shipped schemas that are loaded again', () => {
  it('do not hold what was added to an earlier load', () => {
    const first = schemaWith('core');
    first.addAttributeType(BADGE);
    first.addObjectIdentifier('own', '1.3.6.1.4.1.99999');
    first.addAttributeOption('x-own');
    const second = schemaWith('core');
    expect(first.attributeType('badge')?.name).toBe('badge');
    expect(second.attributeType('badge')).toBeUndefined();
    expect(second.attributeTypes).toHaveLength(first.attributeTypes.length - 1);
    expect(second.expandOid('own')).toBeUndefined();
    expect(second.attributeOptions).toEqual(['lang-']);
  });

  it.each([
    ['an attribute', (schema) => schema.addAttributeType(BADGE), (schema) => schema.describe('badge')],
    ['a macro', (schema) => schema.addObjectIdentifier('own', '1.2'), (schema) => schema.expandOid('own')],
    ['an option', (schema) => schema.addAttributeOption('x-own'), (schema) => schema.describe('cn;x-own')],
  ])('keep %s that was added between them, in that schema alone', (_, add, find) => {
    schemaWith('core', 'cosine');
    const schema = schemaWith('core');
    add(schema);
    expect(addBuiltinSchema(schema, 'cosine')).toEqual([]);
    expect(find(schema)).toBeDefined();
    expect(find(schemaWith('core', 'cosine'))).toBeUndefined();
  });

  it('report the same problem each time', () => {
    for (let time = 0; time < 2; time++) {
      expect(addBuiltinSchema(createSchema(), 'inetorgperson')[0]?.kind).toBe('unknown-name');
      expect(addBuiltinSchema(schemaWith('core'), 'core')[0]?.kind).toBe('duplicate');
    }
  });
});

it('leaves a copy of a schema alone when the original grows', () => {
  const original = schemaWith('core');
  const copy = new Schema(original);
  original.addAttributeType(BADGE);
  expect(copy.attributeType('badge')).toBeUndefined();
});
