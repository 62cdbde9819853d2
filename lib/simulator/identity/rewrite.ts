import type { Trace } from '../trace';
import { Unknown } from '../truth';
import type { RewriteProgram, RewriteRule } from './rewrite-program';

/** A rule that is applied to its own result can double its length each time. */
const MAX_RESULT_LENGTH = 65_536;

/** Applies a rule once. Undefined if it does not match. */
function applyOnce(
  { pattern, result, span }: RewriteRule,
  input: string,
  trace?: Trace,
): string | undefined | Unknown {
  if (!pattern || pattern.undecidable)
    return new Unknown(
      `A mapping's pattern cannot be run here: ${pattern?.undecidable ?? 'it is a basic one'}.`,
    );
  const groups = pattern.match(input);
  if (!groups) return undefined;
  const sign = /[$%](?:([$%])|(\d)(?!\{)|(\d?\{))/g;
  if ([...result.value.matchAll(sign)].some(([, , , lookUp]) => lookUp))
    return new Unknown('A mapping uses a map or a variable, which is not modelled.');
  const output = result.value.replace(
    sign,
    (_, literal?: string, group?: string) => literal ?? groups[Number(group)]?.text ?? '',
  );
  if (output.length > MAX_RESULT_LENGTH) return new Unknown('A mapping makes its result longer without end.');
  const captures = groups
    .map(({ start, end }, group) => ({ group, start, end }))
    .filter(({ group, start }) => group > 0 && start >= 0);
  trace?.add(span, {
    kind: 'mapping',
    outcome: 'matched',
    reason: `It turns the name into ${output}.`,
    input,
    captures,
    output,
  });
  return output;
}

/** Applies the mappings to a name. Where they refuse it or give up, the name stays as it is. */
export function applyRewriteRules(
  { rules, maxPasses }: RewriteProgram,
  name: string,
  trace?: Trace,
): string | Unknown {
  let current = name;
  let passes = 0;
  let hasResult = false;
  // Every match that is tried counts as a pass, and so does every move to another rule.
  for (let index = 0; passes < maxPasses; index++, passes++) {
    const rule = rules[index];
    if (!rule) return current;
    hasResult = false;
    for (let applied = 0; applied < rule.passes && passes < maxPasses; applied++) {
      passes++;
      const output = applyOnce(rule, current, trace);
      if (output instanceof Unknown) return output;
      if (output === undefined) break;
      [current, hasResult] = [output, true];
    }
    if (!hasResult) {
      trace?.add(rule.span, {
        kind: 'mapping',
        outcome: 'skipped',
        reason: 'The pattern does not match.',
        input: current,
      });
      if (index === rules.length - 1) return current;
      continue;
    }
    for (const action of rule.actions) {
      if (action === 'stop') return current;
      if (action === 'refuse') return name;
      index += action.skip - 1;
      if (index < -1 || index >= rules.length) return name;
    }
  }
  return hasResult ? current : name;
}
