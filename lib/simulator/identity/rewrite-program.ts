// What the `authz-regexp` and `authid-rewrite` lines mean. The catalog has already checked them.
import { isDirective } from '@/lib/config/catalog/names';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { parseInteger } from '@/lib/config/grammars/numbers';
import type { Config, Setting } from '@/lib/config/model/types';
import type { Directive, Span, Word } from '@/lib/config/syntax/types';
import { type Pattern, compilePattern } from '@/lib/ldap/pattern/pattern';

type RewriteAction = 'stop' | 'refuse' | { readonly skip: number };

export interface RewriteRule {
  readonly span: Span;
  readonly match: Word;
  readonly result: Word;
  /** Undefined for a basic pattern (flag R), which we do not read. */
  readonly pattern: Pattern | undefined;
  /** How often the rule may be applied to its own result. */
  readonly passes: number;
  readonly actions: readonly RewriteAction[];
}

/** A line that has no effect, with the line that causes that, if there is one. */
interface IgnoredLine {
  readonly span: Span;
  readonly reason: string;
  readonly cause?: Span;
}

export interface RewriteProgram {
  /** The rules that map identities, in order. */
  readonly rules: readonly RewriteRule[];
  readonly maxPasses: number;
  readonly ignored: readonly IgnoredLine[];
}

const DEFAULT_PASSES = 100;

function readRule(span: Span, match: Word, result: Word, flags: string, defaultPasses: number): RewriteRule {
  const letters = flags.replace(/\{[^}]*\}/g, '');
  const compiled = letters.includes('R')
    ? undefined
    : compilePattern(match.value, { ignoreCase: !letters.includes('C') });
  let passes = defaultPasses;
  const actions: RewriteAction[] = [];
  for (const [flag, digits = ''] of flags.matchAll(/[@#]|[GUM]\{([^}]*)\}/g)) {
    const number = Number(parseInteger(digits, true));
    if (flag.startsWith('M')) passes = Math.max(number, 1);
    else if (flag.startsWith('G')) actions.push({ skip: number });
    else actions.push(flag === '@' || number === 0 ? 'stop' : 'refuse');
  }
  return {
    span,
    match,
    result,
    pattern: compiled?.ok ? compiled.value : undefined,
    passes: /[:#]/.test(letters) ? 1 : passes,
    actions,
  };
}

class RewriteEngine {
  isOn = false;
  maxPasses = DEFAULT_PASSES;
  passesPerRule = DEFAULT_PASSES;
  current: RewriteRule[] = [];
  readonly contexts = new Map([['default', this.current]]);

  open(name: string, alias?: string): void {
    this.current = this.contexts.get((alias ?? name).toLowerCase()) ?? [];
    this.contexts.set(name.toLowerCase(), this.current);
  }

  /** Only a mapping that comes before all other lines turns the engine on. */
  addMapping({ args: [match, result], span }: Directive, isFirstLine: boolean): RewriteRule | undefined {
    if (isFirstLine) {
      this.isOn = true;
      this.open('authid');
    }
    if (!match || !result) return undefined;
    const rule = readRule(span, match, result, ':@', 1);
    this.current.push(rule);
    return rule;
  }

  read(
    command: string,
    span: Span,
    [first, second, third, fourth]: readonly Word[],
  ): RewriteRule | undefined {
    if (!first) return undefined;
    if (command === 'engine') this.isOn = first.value.toLowerCase() !== 'off';
    if (command === 'context')
      this.open(first.value, second?.value.toLowerCase() === 'alias' ? third?.value : undefined);
    if (command === 'maxpasses')
      [this.maxPasses, this.passesPerRule] = [Number(first.value), Number((second ?? first).value)];
    if (command !== 'rule' || !second) return undefined;
    // With a word too many, slapd ignores the flags.
    const rule = readRule(span, first, second, (!fourth && third?.value) || '', this.passesPerRule);
    this.current.push(rule);
    return rule;
  }
}

function isMapping({ entry }: Setting): boolean {
  return isDirective(entry, 'authz-regexp');
}

export function readRewriteProgram({ release, global: { settings } }: Config): RewriteProgram {
  const engine = new RewriteEngine();
  const lines = settings.filter(({ entry }) => isDirective(entry, 'authz-regexp', 'authid-rewrite'));
  // Where each authz-regexp makes slapd build the engine anew, it does so from the authz-regexp lines alone.
  const reset = hasBehaviour(release, 'mappingResetsEngine') ? lines.findLastIndex(isMapping) : -1;
  const isForgotten = (setting: Setting, index: number): boolean => index < reset && !isMapping(setting);
  const ignored = lines.filter(isForgotten).map(({ directive }): IgnoredLine => ({
    span: directive.span,
    reason: 'slapd forgets every authid-rewrite line that stands before an authz-regexp',
    cause: lines[reset]?.directive.span,
  }));
  const written = lines
    .filter((setting, index) => !isForgotten(setting, index))
    .flatMap((setting, index) => {
      const { keyword, args, span } = setting.directive;
      const rule = isMapping(setting)
        ? engine.addMapping(setting.directive, index === 0)
        : engine.read(keyword.value.toLowerCase().replace(/^.*rewrite/, ''), span, args);
      return rule ?? [];
    });
  if (!engine.isOn)
    ignored.push(
      ...written.map(({ span }) => ({ span, reason: 'the engine is off. Add "authid-rewriteEngine on"' })),
    );
  const rules = engine.isOn ? (engine.contexts.get('authid') ?? engine.contexts.get('default') ?? []) : [];
  return { rules, maxPasses: engine.maxPasses, ignored };
}
