// Tells that a request has a known shape, which is several times quicker than working its shape out.
import type { ShapeFacts, TrafficRequest } from '../digest-schema';
import { VARIES } from '../logged-filter';

const MAX_LENGTH = 500;

function patternOf(shape: string, varies: string): RegExp {
  return new RegExp(`^${shape.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll(VARIES, varies)}$`);
}

/** It may say no to a request that has the shape, but never yes to one that has another. */
export class ShapeMatcher {
  private readonly target: RegExp | undefined;
  private readonly filter: RegExp | undefined;
  /** The list of the last request. The reader gives the same one for the same names. */
  private attributes: readonly string[];

  constructor(private readonly facts: ShapeFacts) {
    const { target, filter = '' } = facts;
    // `cn=…` alone would match cn=config, and `…` without a name any RDN.
    const isPlain = !target.includes(VARIES) || (target.includes(',') && !target.startsWith(VARIES));
    this.target =
      isPlain && target.length + filter.length < MAX_LENGTH ? patternOf(target, '[^,]*') : undefined;
    this.filter = this.target && facts.filter !== undefined ? patternOf(filter, '[^*)]+') : undefined;
    this.attributes = facts.attributes;
  }

  matches({ kind, scope, deref = 'never', oid, attributes, dn, filter }: TrafficRequest): boolean {
    const { facts } = this;
    if (
      kind !== facts.kind ||
      scope !== facts.scope ||
      deref !== (facts.deref ?? 'never') ||
      oid !== facts.oid
    )
      return false;
    if (attributes !== this.attributes) {
      const { length } = facts.attributes;
      if (attributes.length !== length || attributes.some((name, at) => name !== facts.attributes[at]))
        return false;
      this.attributes = attributes;
    }
    const hasFilter = filter === undefined ? facts.filter === undefined : !!this.filter?.test(filter);
    return hasFilter && !!this.target?.test(dn);
  }
}
