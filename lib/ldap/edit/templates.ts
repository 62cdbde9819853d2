import type { EntryDraft } from './draft';

export interface EntryTemplate {
  readonly label: string;
  readonly classes: readonly string[];
  /** The attribute that names the entry. */
  readonly naming: string;
  /** The attributes that the form shows besides those that the classes require. */
  readonly fields: readonly string[];
  /** Filled with the next free number. */
  readonly numbered?: 'uidNumber' | 'gidNumber';
}

const PERSON_FIELDS = ['givenName', 'mail'];

export const ENTRY_TEMPLATES: readonly EntryTemplate[] = [
  { label: 'Person', classes: ['inetOrgPerson'], naming: 'uid', fields: PERSON_FIELDS },
  {
    label: 'Person with a Unix account',
    classes: ['inetOrgPerson', 'posixAccount'],
    naming: 'uid',
    fields: [...PERSON_FIELDS, 'loginShell'],
    numbered: 'uidNumber',
  },
  { label: 'Group', classes: ['groupOfNames'], naming: 'cn', fields: ['description'] },
  {
    label: 'Unix group',
    classes: ['posixGroup'],
    naming: 'cn',
    fields: ['memberUid'],
    numbered: 'gidNumber',
  },
  { label: 'Unit', classes: ['organizationalUnit'], naming: 'ou', fields: ['description'] },
  {
    label: 'Service account',
    classes: ['applicationProcess', 'simpleSecurityObject'],
    naming: 'cn',
    fields: ['description'],
  },
  {
    label: 'Mail account for amavis',
    // amavisAccount is auxiliary, and does not allow `mail` by itself.
    classes: ['inetOrgPerson', 'amavisAccount'],
    naming: 'cn',
    fields: [
      'mail',
      'amavisSpamTagLevel',
      'amavisSpamKillLevel',
      'amavisWhitelistSender',
      'amavisBlacklistSender',
    ],
  },
  { label: 'Other entry', classes: [], naming: 'cn', fields: [] },
];

export function draftFrom(
  { classes, naming, fields, numbered }: EntryTemplate,
  nextNumber?: number,
): EntryDraft {
  return [
    { attribute: 'objectClass', values: classes },
    ...[naming, ...fields].map((attribute) => ({ attribute, values: [] })),
    ...(numbered ? [{ attribute: numbered, values: nextNumber ? [String(nextNumber)] : [] }] : []),
  ];
}
