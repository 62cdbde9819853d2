import type { AddressField, StrengthField } from '@/lib/config/grammars/access/types';

/** The client's connection. Fields that are left out default to unprotected TCP from 127.0.0.1. */
export type SimulatedConnection = { readonly [Field in AddressField]?: string } & {
  readonly [Field in StrengthField]?: number;
} & {
  /** How the requester bound. `none` is a client that sent no bind at all. */
  readonly bind?: 'simple' | 'sasl' | 'none';
};

export const DEFAULT_CONNECTION: SimulatedConnection = {};
export const DEFAULT_PEERNAME = 'IP=127.0.0.1:40000';

const TCP_LISTENERS = ['///', '//127.0.0.1/', '//127.0.0.1:389', '//localhost:1389/', '//0.0.0.0:389/'];

/** The value of a field, or some typical values if the question does not give it. */
export function possibleValues(
  connection: SimulatedConnection,
  field: AddressField,
  looksUpNames: boolean,
): readonly string[] {
  const given = connection[field];
  if (given !== undefined) return [given];
  const peername = connection.peername ?? DEFAULT_PEERNAME;
  const isSocket = peername.startsWith('PATH=');
  switch (field) {
    case 'peername':
      return [peername];
    case 'domain':
      return looksUpNames ? ['unknown', 'localhost'] : ['unknown'];
    case 'sockname':
      return isSocket ? [peername] : ['IP=127.0.0.1:389', 'IP=0.0.0.0:389', 'IP=0.0.0.0:1389'];
    case 'sockurl': {
      if (isSocket) return ['ldapi:///', 'ldapi://%2Frun%2Fldapi'];
      const schemes = connection.tls_ssf ? ['ldap:', 'ldaps:'] : ['ldap:'];
      return schemes.flatMap((scheme) => TCP_LISTENERS.map((rest) => scheme + rest));
    }
  }
}
