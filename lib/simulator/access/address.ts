import { memoize } from '@/lib/base/memo';
import { parseAddress } from '@/lib/config/grammars/access/network';
import type { Condition, Network } from '@/lib/config/grammars/access/types';
import { lastSetting } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import { compilePattern } from '@/lib/ldap/pattern/pattern';
import { type SimulatedConnection, possibleValues } from '../connection';
import { type Truth, Unknown } from '../truth';
import { testPattern } from './target';

type AddressCondition = Extract<Condition, { kind: 'address' }>;

const PEER = { 4: /^IP=([^[].*?)(?::(\d+))?$/i, 6: /^IP=\[(.*)\](?::(\d+))?$/i };

export function isInNetwork(peername: string, { family, address, mask, port }: Network): boolean {
  const [, host = '', peerPort] = PEER[family].exec(peername) ?? [];
  const peer = parseAddress(host, family);
  return peer !== undefined && (peer & mask) === address && (port === undefined || port === Number(peerPort));
}

/** Tests a text against a pattern that was expanded at request time. An invalid pattern matches nothing. */
export function expandedPatternTester(): (source: string, text: string) => Truth {
  const compiled = memoize((source: string) => compilePattern(source));
  return (source, text) => {
    const pattern = compiled(source);
    return pattern.ok && testPattern(pattern.value, text);
  };
}

export function addressTester(
  { field, style }: AddressCondition,
  config: Config,
): (wanted: string, connection: SimulatedConnection) => Truth {
  const looksUpNames = lastSetting(config.global, 'reverse-lookup')?.value === true;
  const matchesPattern = expandedPatternTester();
  const notGiven = new Unknown(
    `A clause depends on the connection's ${field}, which the question does not give.`,
  );

  function matches(wanted: string, actual: string): Truth {
    if (style === 'regex') return matchesPattern(wanted, actual);
    if (style === 'path') return actual === `PATH=${wanted}`;
    const [lowerWanted, lowerActual] = [wanted.toLowerCase(), actual.toLowerCase()];
    return (
      lowerWanted === lowerActual || (style === 'subtree' && lowerActual.slice(1).endsWith(`.${lowerWanted}`))
    );
  }

  return (wanted, connection) => {
    const possible = possibleValues(connection, field, looksUpNames);
    const [first = false, ...others] = possible.map((actual) => matches(wanted, actual));
    if (others.length === 0) return first;
    // The real value may be any with the same prefix, such as `IP=` or `ldaps:`.
    const kindOf = (text: string): string => text.toLowerCase().replace(/[:=].*/s, '');
    if (
      style !== 'regex' &&
      field !== 'domain' &&
      possible.some((actual) => kindOf(actual) === kindOf(wanted))
    )
      return notGiven;
    return others.every((other) => other === first) ? first : notGiven;
  };
}
