import { replacement } from '@/lib/config/diagnostic';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { compilePatternCached } from '@/lib/ldap/pattern/pattern';
import { type Finding, defineLint } from '../../lint';
import { walkSelectors } from './selectors';

/** A character, an escaped one, a bracket expression, or a group without another inside. */
const ATOM = String.raw`\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\((?:\\.|[^()\\])*\)|[^\\[)]`;
/** An atom that is repeated, and then runs straight into the next attribute. */
const BEFORE_ATTRIBUTE = new RegExp(String.raw`(${ATOM})(?:([*+]+)(?=([a-z][a-z-]+)=))?`, 'gi');

/** Whether a part of a pattern can match what separates two attributes of a DN. */
function maySeparate(atom: string): boolean {
  if (atom.startsWith('(')) return /[,.]|\[\^|\\\+|\[\+/.test(atom);
  const compiled = compilePatternCached(`^${atom}$`);
  return !compiled.ok || compiled.value.test('+') || compiled.value.test(',');
}

function plusAsRepeat(source: string): string | undefined {
  for (const { 1: atom = '', 2: repeats, 3: attribute, index } of source.matchAll(BEFORE_ATTRIBUTE)) {
    if (repeats?.endsWith('+') && source.slice(0, index + atom.length).includes('=') && !maySeparate(atom))
      return atom === '\\\\'
        ? `This has a backslash too many, so the + before ${attribute} repeats a backslash. Write [+].`
        : `The + before ${attribute} is not escaped, so it repeats what stands before it. Write [+] for a plus sign.`;
  }
  return undefined;
}

const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/uidNumber=.*\+\]?gidNumber=.*peercred/i, 'slapd puts gidNumber before uidNumber in this name.'],
  [/\w=\*(,|\$?$)/, 'A * repeats the character before it, here the =. Write [^,]+ for any value.'],
  [/\w\$,/, 'A $ stands for the end of the DN. Write [$] for a dollar sign.'],
  [
    /\w \([\w ]+\)(,|\$?$)/,
    'Parentheses group, and are not looked for. Write [(] and [)] for those of a name.',
  ],
  [/[^\\], +[a-z]+=/i, 'slapd removes the spaces after the commas of a DN before it tries this pattern.'],
];

function plusFix(config: Config, span: Span): Finding['fixes'] {
  const written = config.textOf(span);
  const mended = written.replace(/(?<=\d)\\*\+(?=[a-z]+=)/i, '[+]');
  return mended === written ? undefined : [replacement('Change + to [+]', span, mended)];
}

export const unescapedCharacter = defineLint({
  code: 'unescaped-character',
  topic: 'access',
  title: 'A pattern that cannot match the DN that it spells',
  reason:
    'A DN was pasted into a pattern, where `+`, `*`, `$` and parentheses have a meaning of their own. So `gidNumber=0+uidNumber=0` never matches; `gidNumber=0[+]uidNumber=0` does, in both formats. A pattern is also tried on the normalised DN, which has no space after a comma, and `gidNumber` first.',
  walk: walkSelectors,
  check(selector, { config }) {
    if (selector.kind !== 'dn-pattern' && selector.kind !== 'other-pattern') return [];
    const { span, pattern } = selector;
    if (selector.kind === 'other-pattern' && /^val/i.test(config.textOf(span))) return [];
    const plus = plusAsRepeat(pattern.source);
    const cause = plus ?? SLIPS.find(([slip]) => slip.test(pattern.source))?.[1];
    if (!cause) return [];
    return [
      {
        span,
        message: `This pattern does not match the DN that it spells. ${cause}`,
        fixes: plus ? plusFix(config, span) : undefined,
      },
    ];
  },
});
