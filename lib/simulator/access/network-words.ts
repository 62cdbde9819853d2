// Words a condition on an address or a host name as the network that it is, as in "the client is in 10.0.0.0/8".
import { listed } from '@/lib/base/sentence';
import { FULL_MASK, formatAddress } from '@/lib/config/grammars/access/network';
import { fixedText } from '@/lib/config/grammars/access/template';
import type { Condition, Network } from '@/lib/config/grammars/access/types';
import { compilePatternCached } from '@/lib/ldap/pattern/pattern';
import { type AddressRange, addressRangesOf } from './pattern-networks';

type AddressCondition = Extract<Condition, { kind: 'address' }>;

const DOMAIN_PATTERN = /^(?:\^?\.[*+])?(?:\\\.|\[\.\])((?:[\w-]+(?:\\\.|\[\.\]))*[\w-]+)\$$/;
const ENDPOINT = /^IP=([\d.]+|\[[\da-f:]+\]):(\d+)$/i;

function bare(address: bigint, family: 4 | 6): string {
  return formatAddress(address, family).replace(/[[\]]/g, '');
}

function networkName({ family, address, mask }: Omit<Network, 'port'>): string {
  const hostBits = FULL_MASK[family] & ~mask;
  if (hostBits === 0n) return bare(address, family);
  const isPrefix = (hostBits & (hostBits + 1n)) === 0n;
  const size = isPrefix ? `/${mask.toString(2).replaceAll('0', '').length}` : `%${bare(mask, family)}`;
  return bare(address, family) + size;
}

function placed(names: readonly string[], holds: boolean): string {
  const areHosts = names.every((name) => !/[/%–]/.test(name));
  if (areHosts) return `${holds ? '' : 'not '}${listed(names, 'or')}`;
  return holds ? `in ${listed(names, 'or')}` : `outside ${listed(names)}`;
}

function withPort(port: number | string | undefined, holds: boolean, kind = 'source port'): string {
  if (port === undefined) return '';
  return holds ? ` with ${kind} ${port}` : ` or has another ${kind} than ${port}`;
}

export function describeNetwork(network: Network, holds: boolean): string {
  const { family, address, mask, port } = network;
  // slapd masks only the client's address, not the one in the rule.
  if ((address & mask) !== address) {
    const meant = networkName({ family, address: address & mask, mask });
    return `the client's address, once masked, is ${holds ? '' : 'not '}${bare(address, family)}, which it can never be (the network is ${meant})`;
  }
  return `the client is ${placed([networkName(network)], holds)}${withPort(port, holds)}`;
}

function rangeName([first, last]: AddressRange): string {
  const [address, hostBits] = [BigInt(first), BigInt(last - first)];
  const isNetwork = (hostBits & (hostBits + 1n)) === 0n && (address & hostBits) === 0n;
  return isNetwork
    ? networkName({ family: 4, address, mask: FULL_MASK[4] & ~hostBits })
    : `${bare(address, 4)}–${bare(BigInt(last), 4)}`;
}

/** Undefined where the text or pattern is no network, host or domain. */
export function describePatternAsNetwork(
  { field, style, text: template }: AddressCondition,
  holds: boolean,
): string | undefined {
  const text = fixedText(template);
  if (text === undefined || field === 'sockurl') return undefined;
  if (field === 'domain') {
    const domain = style === 'regex' && DOMAIN_PATTERN.exec(text)?.[1]?.replace(/\\\.|\[\.\]/g, '.');
    return domain ? `the client's host name is ${holds ? '' : 'not '}below ${domain}` : undefined;
  }
  const subject = field === 'peername' ? 'the client' : "the listener's address";
  if (style === 'exact') {
    const [, host, port] = ENDPOINT.exec(text) ?? [];
    const onPort = withPort(port, holds, field === 'peername' ? 'source port' : 'port');
    return host && `${subject} is ${placed([host.replace(/[[\]]/g, '')], holds)}${onPort}`;
  }
  if (style !== 'regex') return undefined;
  if (/^\^?PATH=(?:\.[*+])?$/i.test(text))
    return `the client ${holds ? 'uses' : 'does not use'} a local socket`;
  const pattern = compilePatternCached(text);
  const ranges = pattern.ok ? addressRangesOf(pattern.value) : undefined;
  return ranges?.length ? `${subject} is ${placed(ranges.map(rangeName), holds)}` : undefined;
}
