// After any change of a TLS setting, slapd sets TLS up anew, and refuses the change if it cannot.
import type { AttributeName } from '@/lib/config/catalog/names';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigNode } from '../model/tree';
import type { ConfigState } from './config-state';
import type { ConfigRequest } from './request';
import type { CheckedAttribute } from './sent-values';

export function checkTlsChange(
  { strayTls }: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  attributes: readonly CheckedAttribute[],
): void {
  const changed = attributes.filter(({ attribute }) => node.entryOf(attribute)?.live === 'tls');
  const [first] = changed;
  if (!first) return;
  for (const { attribute } of changed) strayTls.delete(node.keyOf(attribute));
  const has = (...names: AttributeName[]): boolean =>
    names.some((name) => node.get(name) ?? strayTls.has(node.keyOf(name)));
  const hasCertificate = has('olcTLSCertificateFile', 'olcTLSCertificate');
  const hasKey = has('olcTLSCertificateKeyFile', 'olcTLSCertificateKey');
  const refuse = (result: number, message: string): never => {
    if (!hasBehaviour(node.release, 'keepsTlsOn'))
      for (const { attribute } of changed) if (node.get(attribute)) strayTls.add(node.keyOf(attribute));
    return request.refuse(result, first.opening, message);
  };
  if (
    !hasCertificate &&
    !hasKey &&
    !has('olcTLSCACertificateFile', 'olcTLSCACertificatePath', 'olcTLSCACertificate')
  )
    refuse(
      RESULT.unwillingToPerform,
      `slapd takes a change of ${first.name} only if it then has a certificate. Set olcTLSCertificateFile and olcTLSCertificateKeyFile first, or in this record.`,
    );
  if (hasCertificate !== hasKey)
    refuse(
      RESULT.other,
      `slapd would have a ${hasKey ? 'key without its certificate' : 'certificate without its key'}. Change olcTLSCertificateFile and olcTLSCertificateKeyFile in one record.`,
    );
}
