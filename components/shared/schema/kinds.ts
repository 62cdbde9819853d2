import type { ElementKind } from '@/lib/ldap/schema/outline';

export const KINDS = [
  { value: 'class', label: 'Classes' },
  { value: 'attribute', label: 'Attributes' },
  { value: 'rule', label: 'Rules' },
  { value: 'syntax', label: 'Syntaxes' },
] as const;

export const KIND_NAMES: Readonly<Record<ElementKind, string>> = {
  class: 'object class',
  attribute: 'attribute',
  rule: 'matching rule',
  syntax: 'syntax',
};

export type OpenElement = (kind: ElementKind, name: string) => void;
