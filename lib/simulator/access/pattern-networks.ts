// The IPv4 addresses that a pattern for `IP=ADDRESS:PORT` matches, worked out exactly from its automaton.
import { valueAt } from '@/lib/base/memo';
import type { Automaton, State } from '@/lib/ldap/pattern/automaton';
import type { Pattern } from '@/lib/ldap/pattern/pattern';

export type AddressRange = readonly [first: number, last: number];

/** More would not read as a network. */
const MAX_RANGES = 4;
const MAX_PORT_DIGITS = 5;
const OTHER_KINDS = ['IP=[::1]:40000', 'IP=[2001:db8::1]:40000', 'PATH=/run/slapd/ldapi'];

class RangeFinder {
  private readonly known = new Map<string, readonly AddressRange[] | undefined>();

  constructor(private readonly automaton: Automaton) {}

  after(states: readonly State[], text: string): readonly State[] {
    return [...text].reduce((reached, char) => this.automaton.step(reached, char.charCodeAt(0)), states);
  }

  /** Among the values of the last `octets` octets. Undefined if they are too scattered, or depend on the port. */
  ranges(states: readonly State[], octets: number): readonly AddressRange[] | undefined {
    const key = `${octets} ${states.map(({ id }) => id).join()}`;
    if (!this.known.has(key))
      this.known.set(key, octets === 0 ? this.atAnyPort(states) : this.byOctet(states, octets));
    return this.known.get(key);
  }

  private byOctet(states: readonly State[], octets: number): AddressRange[] | undefined {
    const found: [number, number][] = [];
    for (let octet = 0; octet < 256; octet++) {
      const inner = this.ranges(this.after(states, `${octet}${octets === 1 ? ':' : '.'}`), octets - 1);
      if (!inner) return undefined;
      const offset = octet * 256 ** (octets - 1);
      for (const [first, last] of inner) {
        const previous = found.at(-1);
        if (previous?.[1] === offset + first - 1) previous[1] = offset + last;
        else found.push([offset + first, offset + last]);
      }
      if (found.length > MAX_RANGES) return undefined;
    }
    return found;
  }

  private atAnyPort(start: readonly State[]): AddressRange[] | undefined {
    const outcomes = new Set<boolean>();
    let reached = [start];
    for (let length = 0; length < MAX_PORT_DIGITS; length++) {
      const digits = length === 0 ? '123456789' : '0123456789';
      const next = reached.flatMap((states) => [...digits].map((digit) => this.after(states, digit)));
      reached = [...new Map(next.map((states) => [states.map(({ id }) => id).join(), states])).values()];
      for (const states of reached) outcomes.add(this.automaton.matchesAt(states));
    }
    return outcomes.size > 1 ? undefined : outcomes.has(true) ? [[0, 0]] : [];
  }
}

const rangesByPattern = new WeakMap<Pattern, { readonly ranges: readonly AddressRange[] | undefined }>();

/** Undefined for a pattern that is about more than a few ranges of IPv4 addresses. */
export function addressRangesOf(pattern: Pattern): readonly AddressRange[] | undefined {
  return valueAt(rangesByPattern, pattern, () => {
    const automaton = OTHER_KINDS.some((other) => pattern.test(other)) ? undefined : pattern.automaton();
    const finder = automaton && new RangeFinder(automaton);
    const isForOtherKind = /PATH|\\\[/i.test(pattern.source);
    return {
      ranges: isForOtherKind ? undefined : finder?.ranges(finder.after(automaton?.begin() ?? [], 'IP='), 4),
    };
  }).ranges;
}
