// Patterns, references and sets that slapd accepts but that do not do what they seem to.
import { type Diagnostic, replacement } from '@/lib/config/diagnostic';
import { parseSet } from '@/lib/config/grammars/access/set-expression';
import { type Reference, type Template, fillTemplate } from '@/lib/config/grammars/access/template';
import type { AccessTarget, Condition, DnSelector } from '@/lib/config/grammars/access/types';
import type { Span } from '@/lib/config/syntax/types';
import { filterItems } from '@/lib/ldap/filter/filter';
import { type Pattern, compileRemembered } from '@/lib/ldap/pattern/pattern';
import { countOf } from '@/lib/base/plural';
import { rewriteProgramOf } from '@/lib/simulator/identity/map';
import { limitsTable } from '@/lib/simulator/limits/resolve';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { warning } from '../lint';
import { type PolicyLint, checkConditions, ownRules, sectionsOf } from './scope';

/** On a normalised DN, where `+` is escaped or starts another pair. */
const LOOKS_LIKE_PATTERN = /\.\*|\.\\2B|\[\^|=\*(,|$)|\(.*\|.*\)|\]\*|[^\\]\$$/;

function undecidable(pattern: Pattern, span: Span): Diagnostic[] {
  if (!pattern.undecidable) return [];
  return [
    warning(
      'undecidable-pattern',
      span,
      `slapd accepts this pattern, but it cannot be simulated: ${pattern.undecidable}. Answers that depend on it are undetermined.`,
    ),
  ];
}

/** A pattern that opens or ends with a comma or a wildcard is open on purpose. */
function unanchored(pattern: Pattern, span: Span): Diagnostic[] {
  const { source, shape } = pattern;
  const lacksStart = !shape.anchoredStart && !/^\(*(,|\.[*+]|\^\|,)/.test(source);
  const lacksEnd = !shape.anchoredEnd && !/(,|\.[*+])\)*$/.test(source);
  if (!lacksStart && !lacksEnd) return undecidable(pattern, span);
  const lacking = lacksStart && lacksEnd ? '^ and $' : lacksStart ? '^' : '$';
  return [
    warning(
      'unanchored-pattern',
      span,
      `Without ${lacking}, this pattern also matches DNs that merely contain it. Anchor it, or use dn.subtree.`,
    ),
    ...undecidable(pattern, span),
  ];
}

function plainDn({ config }: SimulatedServer, dn: string, span: Span, canExpand: boolean): Diagnostic[] {
  const isReference = canExpand && /\$[\d{]/.test(dn);
  if (!isReference && !LOOKS_LIKE_PATTERN.test(dn)) return [];
  const name = /^[^=]*/.exec(config.textOf(span))?.[0] ?? '';
  const restyled = (style: string): ReturnType<typeof replacement>[] => [
    replacement(
      `Use ${style}`,
      { ...span, end: span.start + name.length },
      name.replace(/\.(exact|base|one|sub|children)\w*$/i, '') + style,
    ),
  ];
  if (!isReference)
    return [
      warning(
        'pattern-without-regex',
        span,
        'Without .regex this is one literal DN, wildcards and all, so it matches nothing.',
        /^group/i.test(name) ? undefined : restyled('.regex'),
      ),
    ];
  const style = /^group/i.test(name) ? '.expand' : `${/\.\w+$/.exec(name)?.[0] ?? '.exact'},expand`;
  return [
    warning(
      'bad-reference',
      span,
      'Without expand, slapd leaves the $ in this DN as it is, so it matches nobody.',
      restyled(style),
    ),
  ];
}

function dnSelector(server: SimulatedServer, selector: DnSelector, span: Span): Diagnostic[] {
  return selector.style === 'regex'
    ? unanchored(selector.pattern, span)
    : plainDn(server, selector.dn, span, false);
}

function whyUnfilled(
  { from, group }: Reference,
  { dn, value }: AccessTarget,
  { kind }: Condition,
): string | undefined {
  const name = from === 'dn' ? `$${group}` : `\${v${group}}`;
  const source = from === 'dn' ? dn : value;
  if (from === 'value' && kind === 'dn-regex') return `slapd does not fill ${name} in a pattern`;
  if (source?.style === 'regex') {
    const { groupCount } = source.pattern;
    return group > groupCount
      ? `${name} is always empty: the rule's pattern has ${countOf(groupCount, 'group')}`
      : undefined;
  }
  const mostFromScope =
    from === 'value' || kind === 'address' || value?.style === 'regex'
      ? -1
      : dn && dn.style !== 'base'
        ? 1
        : 0;
  return group > mostFromScope
    ? `Nothing fills ${name}: the rule has no ${from === 'dn' ? 'dn' : 'val'}.regex`
    : undefined;
}

function references(template: Template, target: AccessTarget, condition: Condition): Diagnostic[] {
  const problem =
    (template.broken && 'A ${ is never closed') ||
    (template.dropped &&
      `slapd drops "${template.dropped}", since it follows a single $. Write $$ for the sign itself`) ||
    template.references.map((reference) => whyUnfilled(reference, target, condition)).find(Boolean);
  return problem
    ? [warning('bad-reference', condition.span, `${problem}, so this does not match whom it seems to.`)]
    : [];
}

function whoPattern(template: Template, span: Span): Diagnostic[] {
  const source = fillTemplate(template, ({ group }) => (group === 0 ? '^x$' : 'x')) ?? '';
  if (/^(users|anonymous)$/.test(source) && source !== template.source) {
    return [
      warning(
        'ineffective-value',
        span,
        `slapd turns this pattern into the word "${source}" and looks for that in the DN.`,
        [replacement(`Change to ${source}`, span, source)],
      ),
    ];
  }
  const pattern = compileRemembered(source);
  return pattern.ok && source !== '' ? unanchored(pattern.value, span) : [];
}

function brokenSet({ schema }: SimulatedServer, template: Template, span: Span): Diagnostic[] {
  const set = parseSet(fillTemplate(template, () => 'cn') ?? 'user', schema);
  if (!set.ok)
    return [
      warning(
        'broken-set',
        span,
        `This set never matches: ${set.error.message} (character ${set.error.start + 1}).`,
      ),
    ];
  const isUnexpanded =
    template.references.length === 0 &&
    /\$\d/.test(template.parts.filter((part) => typeof part === 'string').join(''));
  return isUnexpanded
    ? [warning('bad-reference', span, 'Without .expand, slapd leaves the $ in this set as it is.')]
    : [];
}

function checkCondition(server: SimulatedServer, target: AccessTarget, condition: Condition): Diagnostic[] {
  switch (condition.kind) {
    case 'dn':
    case 'group':
      if (condition.kind === 'dn' && condition.scope === 'ending') {
        return [
          warning(
            'ineffective-value',
            condition.span,
            'This style does not suit a DN, so slapd only checks how the DN ends. To fill in $1, write dn.exact,expand.',
          ),
        ];
      }
      return typeof condition.dn === 'string'
        ? plainDn(server, condition.dn, condition.span, true)
        : references(condition.dn, target, condition);
    case 'dn-regex':
      return [
        ...references(condition.pattern, target, condition),
        ...whoPattern(condition.pattern, condition.span),
      ];
    case 'set':
      return [
        ...references(condition.expression, target, condition),
        ...brokenSet(server, condition.expression, condition.span),
      ];
    case 'address':
      return references(condition.text, target, condition);
    case 'network': {
      const { address, mask } = condition.network;
      return (address & mask) === address
        ? []
        : [
            warning(
              'ineffective-value',
              condition.span,
              'The address has bits outside its mask, so no client matches.',
            ),
          ];
    }
    default:
      return [];
  }
}

function checkTarget(server: SimulatedServer, { dn, value, filter }: AccessTarget): Diagnostic[] {
  const unknown =
    filter &&
    filterItems(filter.filter).find(({ attribute }) => attribute && !server.schema.describe(attribute));
  return [
    ...(dn ? dnSelector(server, dn, dn.span) : []),
    ...(value?.style === 'regex' ? undecidable(value.pattern, value.span) : []),
    ...(unknown
      ? [
          warning(
            'unknown-attribute',
            filter.span,
            `The schema has no attribute "${unknown.attribute}", so that part of the filter matches no entry.`,
          ),
        ]
      : []),
  ];
}

export const rulePatterns: PolicyLint = (server) =>
  sectionsOf(server)
    .map(ownRules)
    .flatMap((rules) => [
      ...rules.flatMap(({ target }) => checkTarget(server, target)),
      ...checkConditions(rules, (condition, { target }) => checkCondition(server, target, condition)),
    ]);

export const limitPatterns: PolicyLint = (server) =>
  server.databases
    .flatMap((store) => limitsTable(store).lines)
    .flatMap(({ rule: { selector } }) =>
      selector.kind === 'dn' ? dnSelector(server, selector.selector, selector.span) : [],
    );

export const mappingPatterns: PolicyLint = ({ config }) =>
  rewriteProgramOf(config).rules.flatMap(({ pattern, match, result }) => {
    if (!pattern) return [];
    const unfilled = [...result.value.matchAll(/[$%](?:[$%]|(\d))/g)].filter(
      ([, group]) => Number(group) > pattern.groupCount,
    );
    return [
      ...undecidable(pattern, match.span),
      ...unfilled.map(({ 0: name, index }) =>
        warning(
          'bad-reference',
          result.spanOf(index, index + 2),
          `${name} is always empty: the pattern has ${countOf(pattern.groupCount, 'group')}.`,
        ),
      ),
    ];
  });
