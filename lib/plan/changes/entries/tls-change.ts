// After any change of a TLS setting, slapd sets TLS up anew, and refuses the change if it cannot.
import { type AttributeName, isAttribute } from '@/lib/config/catalog/names';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import type { TlsLibrary } from '@/lib/config/catalog/start-needs';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigNode } from '../../model/tree';
import type { ConfigState } from '../config-state';
import type { ConfigRequest } from '../request';
import type { CheckedAttribute } from '../values/sent-values';

function libraryOfCiphers(list: string): TlsLibrary {
  return /^"?(NORMAL|SECURE\d*|PFS|PERFORMANCE|NONE|LEGACY|SUITEB\d+|@(?!SECLEVEL|STRENGTH)\w+)\b/i.test(list)
    ? 'GnuTLS'
    : 'OpenSSL';
}

/** No setting says it. Debian's paths have `ldap` where those of Red Hat, SUSE and Alpine have `openldap`. */
function libraryOf(root: ConfigNode, changed: readonly CheckedAttribute[]): TlsLibrary {
  const [ciphers] = root.origin?.texts('olcTLSCipherSuite') ?? [];
  if (ciphers) return libraryOfCiphers(ciphers);
  const paths = root.all().flatMap((node) => [...node.texts('olcPidFile'), ...node.texts('olcModulePath')]);
  const hasOwnSetting =
    !!root.get('olcTLSCRLCheck') &&
    !changed.some(({ attribute }) => isAttribute(attribute, 'olcTLSCRLCheck'));
  const isOpenSsl =
    hasOwnSetting ||
    paths.some((path) => path.includes('/openldap')) ||
    hasBehaviour(root.release, 'usuallyWithOpenSsl');
  return isOpenSsl ? 'OpenSSL' : 'GnuTLS';
}

export function checkTlsChange(
  { strayTls }: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  attributes: readonly CheckedAttribute[],
): void {
  const given = attributes.filter(({ attribute }) => node.entryOf(attribute)?.live === 'tls');
  if (given.length === 0) return;
  const library = libraryOf(node, given);
  // Each library ignores the other's way of checking for revoked certificates.
  const ignored = library === 'GnuTLS' ? 'olcTLSCRLCheck' : 'olcTLSCRLFile';
  const changed = given.filter(({ attribute }) => !isAttribute(attribute, ignored));
  const [first] = changed;
  if (!first) return;
  for (const { attribute } of changed) strayTls.delete(node.keyOf(attribute));
  const has = (...names: AttributeName[]): boolean =>
    names.some((name) => node.get(name) ?? strayTls.has(node.keyOf(name)));
  const hasCertificate = has('olcTLSCertificateFile', 'olcTLSCertificate');
  const hasKey = has('olcTLSCertificateKeyFile', 'olcTLSCertificateKey');
  const refuse = (result: number, message: string, { opening } = first): never => {
    if (!hasBehaviour(node.release, 'keepsTlsOn'))
      for (const { attribute } of changed) if (node.get(attribute)) strayTls.add(node.keyOf(attribute));
    return request.refuse(result, opening, message);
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
  const assumed = `This takes slapd to be built with ${library}, as \`ldd\` of it shows.`;
  if (hasCertificate !== hasKey) {
    const half = `slapd would have a ${hasKey ? 'key without its certificate' : 'certificate without its key'}`;
    const advice = 'Change olcTLSCertificateFile and olcTLSCertificateKeyFile in one record.';
    if (library === 'GnuTLS') refuse(RESULT.other, `${half}. ${advice} ${assumed}`);
    request.assume(
      first.opening,
      `${half}, which fails with 80 if it is built with GnuTLS, as on Ubuntu. ${advice}`,
    );
  }
  const ciphers = changed.find(
    ({ attribute, values }) => isAttribute(attribute, 'olcTLSCipherSuite') && values.length > 0,
  );
  const [written] = node.texts('olcTLSCipherSuite');
  if (ciphers && written && libraryOfCiphers(written) !== library)
    refuse(
      RESULT.other,
      `This cipher list is written for ${libraryOfCiphers(written)}. ${assumed} A list for it is \`${library === 'GnuTLS' ? 'NORMAL' : 'HIGH'}\`.`,
      ciphers,
    );
}
