import { type Release, isAtLeast } from '../../release';

/** The levels that can be asked about, weakest first. */
export const LEVELS = [
  'disclose',
  'auth',
  'compare',
  'search',
  'read',
  'add',
  'delete',
  'write',
  'manage',
] as const;

export type Level = (typeof LEVELS)[number];

const [DISCLOSE, AUTH, COMPARE, SEARCH, READ, ADD, DELETE, INCREMENT, MANAGE] = [
  1, 2, 4, 8, 16, 32, 64, 128, 256,
];
/** Every kind of writing also needs this one. Before 2.7, removing one kind removes this bit too, and so all writing. */
const ANY_WRITE = 512;

export const ALL_PRIVILEGES = 1023;

/** The privileges that each level needs. */
export const NEEDS: Readonly<Record<Level | 'increment', number>> = {
  disclose: DISCLOSE,
  auth: AUTH,
  compare: COMPARE,
  search: SEARCH,
  read: READ,
  add: ANY_WRITE | ADD,
  delete: ANY_WRITE | DELETE,
  increment: ANY_WRITE | INCREMENT,
  write: ANY_WRITE | ADD | DELETE,
  manage: MANAGE,
};

export const WRITE_PRIVILEGES = NEEDS.write | INCREMENT;
export const READ_LEVEL = DISCLOSE | AUTH | COMPARE | SEARCH | READ;

/** The privileges that each level grants. */
const GRANTS = {
  none: 0,
  disclose: DISCLOSE,
  auth: DISCLOSE | AUTH,
  compare: DISCLOSE | AUTH | COMPARE,
  search: DISCLOSE | AUTH | COMPARE | SEARCH,
  read: READ_LEVEL,
  add: READ_LEVEL | NEEDS.add,
  delete: READ_LEVEL | NEEDS.delete,
  increment: READ_LEVEL | NEEDS.increment,
  write: READ_LEVEL | WRITE_PRIVILEGES,
  manage: ALL_PRIVILEGES,
} as const;

type LevelName = keyof typeof GRANTS;

const LETTERS: readonly (readonly [string, number, Release])[] = [
  ['m', MANAGE, '2.3'],
  ['w', WRITE_PRIVILEGES, '2.1'],
  ['a', NEEDS.add, '2.3'],
  ['z', NEEDS.delete, '2.3'],
  ['i', NEEDS.increment, '2.7'],
  ['r', READ, '2.1'],
  ['s', SEARCH, '2.1'],
  ['c', COMPARE, '2.1'],
  ['x', AUTH, '2.1'],
  ['d', DISCLOSE, '2.3'],
  ['0', 0, '2.1'],
];

const LEVEL_SINCE: Partial<Record<string, Release>> = {
  disclose: '2.3',
  add: '2.3',
  delete: '2.3',
  manage: '2.3',
  increment: '2.7',
};

/** What a clause does to the privileges gathered so far. */
export interface Grant {
  readonly adds: number;
  readonly removes: number;
}

export const NO_CHANGE: Grant = { adds: 0, removes: 0 };

export function levelNames(release: Release): LevelName[] {
  return (Object.keys(GRANTS) as LevelName[]).filter((name) =>
    isAtLeast(release, LEVEL_SINCE[name] ?? '2.1'),
  );
}

function exactly(privileges: number): Grant {
  return { adds: privileges, removes: ALL_PRIVILEGES & ~privileges };
}

/** Reads `read`, `=rs`, `+w` or `-z`, in any case. */
export function parseGrant(text: string, release: Release): Grant | undefined {
  const word = text.toLowerCase();
  if (Object.hasOwn(GRANTS, word)) {
    return isAtLeast(release, LEVEL_SINCE[word] ?? '2.1') ? exactly(GRANTS[word as LevelName]) : undefined;
  }
  let privileges = 0;
  for (const typed of word.slice(1)) {
    const known = LETTERS.find(([letter, , since]) => letter === typed && isAtLeast(release, since));
    if (!known) return undefined;
    privileges |= known[1];
  }
  // Before 2.7 there is no other kind of writing.
  if (!isAtLeast(release, '2.7') && allows(privileges, 'write')) privileges |= INCREMENT;
  if (word.startsWith('=')) return exactly(privileges);
  if (word.startsWith('+')) return { adds: privileges, removes: 0 };
  if (!word.startsWith('-')) return undefined;
  return { adds: 0, removes: isAtLeast(release, '2.7') ? privileges & ~ANY_WRITE : privileges };
}

export function allows(privileges: number, level: Level | 'increment'): boolean {
  return (privileges & NEEDS[level]) === NEEDS[level];
}

export function levelsIn(privileges: number): Level[] {
  return LEVELS.filter((level) => allows(privileges, level));
}

/** All that a level grants, with the weaker levels. */
export function privilegesOf(level: LevelName): number {
  return GRANTS[level];
}

/** Such as `wx`. */
export function privilegeLetters(privileges: number): string {
  return LETTERS.filter(([, needed]) => needed !== 0 && (privileges & needed) === needed)
    .map(([letter]) => letter)
    .join('')
    .replace(/w?azi?/, 'w');
}

/** A level's name where the privileges are exactly one, and else their letters, such as `=wx`. */
export function formatPrivileges(privileges: number): string {
  const own = privilegeLetters(privileges);
  return Object.entries(GRANTS).find(([, granted]) => privilegeLetters(granted) === own)?.[0] ?? `=${own}`;
}
