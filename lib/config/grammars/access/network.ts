import { parseInteger } from '../numbers';
import type { Network } from './types';

export const FULL_MASK = { 4: 2n ** 32n - 1n, 6: 2n ** 128n - 1n } as const;

/** As the C library reads it: one to four numbers in any base, the last filling the remaining bytes. */
function parseIpv4(text: string): bigint | undefined {
  const parts = text.replace(/\s.*/s, '').split('.');
  if (parts.length > 4) return undefined;
  let address = 0n;
  for (const [index, part] of parts.entries()) {
    const bits = index === parts.length - 1 ? BigInt(8 * (4 - index)) : 8n;
    const number = /^\d/.test(part) ? parseInteger(part, true) : undefined;
    if (number === undefined || number >> bits > 0n) return undefined;
    address = (address << bits) | number;
  }
  return address;
}

function parseIpv6(text: string): bigint | undefined {
  const spelledOut = text.replace(/(?<=:)((0|[1-9]\d{0,2})\.){3}(0|[1-9]\d{0,2})$/, (dotted) =>
    (parseIpv4(dotted)?.toString(16).padStart(8, '0') ?? 'invalid').replace(/^.{4}/, '$&:'),
  );
  const halves = spelledOut.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const [head = [], tail = []] = halves;
  const missing = 8 - head.length - tail.length;
  if (halves.length > 2 || (halves.length === 2 ? missing < 1 : missing !== 0)) return undefined;
  const groups = [...head, ...Array<string>(missing).fill('0'), ...tail];
  if (!groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  return BigInt(`0x${groups.map((group) => group.padStart(4, '0')).join('')}`);
}

export function parseAddress(text: string, family: 4 | 6): bigint | undefined {
  return family === 4 ? parseIpv4(text) : parseIpv6(text);
}

export function formatAddress(address: bigint, family: 4 | 6): string {
  if (family === 4) return [24n, 16n, 8n, 0n].map((shift) => (address >> shift) & 255n).join('.');
  const groups = address.toString(16).padStart(32, '0').match(/.{4}/g) ?? [];
  return new URL(`http://[${groups.join(':')}]`).hostname;
}

/** Reads `ADDRESS[%MASK][{PORT}]`, or says what is wrong with it. On 64 bits slapd is lenient with IPv4. */
export function parseNetwork(text: string, family: 4 | 6, isLenient = false): Network | string {
  const read = (part: string): bigint | undefined =>
    parseAddress(part, family) ?? (isLenient ? FULL_MASK[family] : undefined);
  const [, addressText = '', maskText, portText] = /^([^%{]*)(?:%([^{]*))?(?:\{(.*))?$/s.exec(text) ?? [];
  const address = read(addressText);
  if (address === undefined) {
    const hint = addressText.includes('/') ? ' A network is written ADDRESS%MASK.' : '';
    return `"${addressText}" is not an IPv${family} address.${hint}`;
  }
  const mask = maskText === undefined ? FULL_MASK[family] : read(maskText);
  if (mask === undefined) return `"${maskText}" is not an IPv${family} mask.`;
  if (portText === undefined) return { family, address, mask, port: undefined };
  const port = /^\s*([+-]?\d+)\}/.exec(portText)?.[1];
  if (port === undefined) return 'A port is written as a number in braces, such as {389}.';
  return { family, address, mask, port: Number(port) === -1 ? undefined : Number(port) };
}
