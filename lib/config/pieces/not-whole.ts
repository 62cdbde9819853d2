import type { PieceKind } from './kind';

const WHAT_IT_IS: Record<PieceKind, string> = {
  'config-changes': 'This is a change file',
  'config-entries': 'This LDIF lacks the entry cn=config, so it is a piece',
  schema: 'This text is only a schema',
  rules: 'This text is only access and limits lines',
  data: 'This LDIF holds directory data',
};

const AS_CHANGE =
  'give it to `--changes` of diff, plan or apply, or to `patch`, or use Paste a change in the editor';

const WHAT_TO_DO: Record<PieceKind, string> = {
  'config-changes': `To make this change, ${AS_CHANGE}.`,
  'config-entries': `To add these entries, ${AS_CHANGE}.`,
  schema: `To add it, make an LDIF of it with \`convert --to cn-config\`. Then ${AS_CHANGE}.`,
  rules: `Put the lines into the whole configuration. Or write them as an LDIF change, and ${AS_CHANGE}.`,
  data: 'Entries are written with ldapadd, or with Import on a server’s directory screen.',
};

/** Why a piece cannot stand where a whole configuration is meant, and what to do with it instead. */
export function whyNotWhole(kind: PieceKind): string {
  const risk = kind === 'data' ? '' : ' Taken as one, it would remove all that it leaves out.';
  return `${WHAT_IT_IS[kind]}, not a whole configuration.${risk} ${WHAT_TO_DO[kind]}`;
}
