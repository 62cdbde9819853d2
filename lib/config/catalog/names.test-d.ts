// `tsc` is the test: it fails if a type is not the expected one, or if an expected error is missing.
import { expectTypeOf } from 'vitest';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { AccessRule } from '../grammars/access/types';
import { hasSetting, isOn, lastSetting, settingsOf } from '../model/settings';
import type { Section } from '../model/types';
import { type CatalogRow, attributeInRelease } from './catalog';
import { type AttributeName, type CurrentName, isAttribute, isDirective } from './names';
import type { CatalogEntry } from './types';

declare const section: Section;
declare const entry: CatalogEntry;

// A look-up gives the value of the directive's grammar.
expectTypeOf(lastSetting(section, 'multiprovider')?.value).toEqualTypeOf<boolean | undefined>();
expectTypeOf(lastSetting(section, 'suffix')?.value).toEqualTypeOf<NormalDn | undefined>();
expectTypeOf(lastSetting(section, 'chain-conn-ttl')?.value).toEqualTypeOf<number | undefined>();
expectTypeOf(lastSetting(section, 'pcachePosition')?.value).toEqualTypeOf<'head' | 'tail' | undefined>();
expectTypeOf(settingsOf(section, 'access').map(({ value }) => value)).toEqualTypeOf<AccessRule[]>();

// @ts-expect-error A misspelt directive.
lastSetting(section, 'rootpwd');
// @ts-expect-error A misspelt directive.
hasSetting(section, 'suffix', 'sufix');
// @ts-expect-error A misspelt directive.
isDirective(entry, 'acess');
// @ts-expect-error A misspelt directive in a comparison.
expectTypeOf(entry.name === 'acess');
// @ts-expect-error An older keyword would miss the current one.
lastSetting(section, 'mirrormode');
// @ts-expect-error Not a switch.
isOn(section, 'suffix');

// @ts-expect-error A misspelt attribute.
isAttribute(entry.attribute, 'olcSufix');
// @ts-expect-error A misspelt attribute in a comparison.
expectTypeOf(entry.attribute === 'olcSufix');
// @ts-expect-error An older attribute would miss the current one.
attributeInRelease('olcMirrorMode', '2.4');
// @ts-expect-error An arbitrary text must be marked as input.
attributeInRelease(entry.help, '2.4');

// The names by which one row refers to another.
type Detail<Key extends string> = Extract<CatalogRow[4], Record<Key, string>>[Key];
expectTypeOf<Detail<'replacedBy'>>().toExtend<CurrentName>();
expectTypeOf<Detail<'removedWith'>>().toExtend<AttributeName>();
