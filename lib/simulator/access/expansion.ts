import { memoize, valueAt } from '@/lib/base/memo';
import { type Reference, type Template, fillTemplate } from '@/lib/config/grammars/access/template';
import type { AccessTarget } from '@/lib/config/grammars/access/types';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Pattern } from '@/lib/ldap/pattern/pattern';
import { Unknown } from '../truth';
import type { AccessRequest } from './request';

const MAX_CAPTURE_GROUPS = 100;
/** A dataset outlives many drafts, each with patterns of its own. */
const MAX_SHARED_PATTERNS = 16;

/** Where a template is used, which decides the references that slapd can fill in. */
export type TemplateUse = 'name' | 'name-pattern' | 'address';

/** The text, undefined where slapd gives up on the clause, or unknown. */
export type Expanded = string | undefined | Unknown;

const captures = new WeakMap<Dataset, Map<string, (dn: NormalDn) => readonly string[]>>();

/** Captures are slow to find, so rules with the same pattern share them, also across versions of a configuration. */
function capturesOf(pattern: Pattern, dataset: Dataset): (dn: NormalDn) => readonly string[] {
  const known = valueAt(captures, dataset, () => new Map<string, (dn: NormalDn) => readonly string[]>());
  if (known.size >= MAX_SHARED_PATTERNS && !known.has(pattern.source)) known.clear();
  return valueAt(known, pattern.source, () =>
    memoize((dn) => pattern.match(dn)?.map(({ text }) => text) ?? []),
  );
}

/** Fills the templates of one rule's clauses. */
export class TemplateExpander {
  private readonly dnGroups: (dn: NormalDn) => readonly string[];

  constructor(
    private readonly target: AccessTarget,
    /** An earlier rule has a DN pattern, whose captures slapd may reuse for this rule. */
    private readonly followsPattern: boolean,
    dataset: Dataset,
  ) {
    const { dn } = target;
    this.dnGroups = dn?.style === 'regex' ? capturesOf(dn.pattern, dataset) : () => [];
  }

  compile(template: Template, use: TemplateUse): (request: AccessRequest) => Expanded {
    const { dn, value } = this.target;
    if (template.references.length === 0) {
      const text = fillTemplate(template, () => undefined);
      return () => text;
    }
    const undecidable = [dn, value].find((part) => part?.style === 'regex' && part.pattern.undecidable);
    if (undecidable) return () => new Unknown("The captures of this rule's pattern are not known.");
    // A scope fills $0 and $1, but not in an address, and only while the rule has no `val` pattern.
    const usesScope = dn?.style !== 'regex' && use !== 'address' && value?.style !== 'regex';
    if (
      dn?.style !== 'regex' &&
      !usesScope &&
      this.followsPattern &&
      template.references.some(({ from }) => from === 'dn')
    ) {
      return () =>
        new Unknown(
          `${template.source} refers to a DN pattern that its rule lacks, so slapd may use an earlier rule's.`,
        );
    }
    return (request) =>
      fillTemplate(template, (reference) => {
        if (reference.group >= MAX_CAPTURE_GROUPS) return undefined;
        if (reference.from === 'value')
          return use === 'name-pattern' ? undefined : this.valueGroup(reference, request);
        if (!usesScope) return this.dnGroups(request.entry.normalDn)[reference.group] ?? '';
        if (reference.group === 0) return request.entry.normalDn;
        return reference.group === 1 && dn && dn.style !== 'base' ? dn.dn : undefined;
      });
  }

  private valueGroup({ group }: Reference, request: AccessRequest): string | undefined {
    const { value } = this.target;
    if (request.value === undefined) return undefined;
    return (value?.style === 'regex' && value.pattern.match(String(request.value))?.[group]?.text) || '';
  }
}
