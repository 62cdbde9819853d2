import { memoize } from '@/lib/base/memo';
import { type Reference, type Template, fillTemplate } from '@/lib/config/grammars/access/template';
import type { AccessTarget } from '@/lib/config/grammars/access/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { Unknown } from '../truth';
import type { AccessRequest } from './request';

const MAX_CAPTURE_GROUPS = 100;

/** Where a template is used, which decides the references that slapd can fill in. */
export type TemplateUse = 'name' | 'name-pattern' | 'address';

/** The text, undefined where slapd gives up on the clause, or unknown. */
export type Expanded = string | undefined | Unknown;

/** Fills the templates of one rule's clauses. */
export class TemplateExpander {
  private readonly dnGroups: (dn: NormalDn) => readonly string[];

  constructor(
    private readonly target: AccessTarget,
    /** An earlier rule has a DN pattern, whose captures slapd may reuse for this rule. */
    private readonly followsPattern: boolean,
  ) {
    const { dn } = target;
    this.dnGroups = memoize(
      (name) => (dn?.style === 'regex' && dn.pattern.match(name)?.map(({ text }) => text)) || [],
    );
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
