import { isMap, isScalar, visit, type YAMLMap } from 'yaml';
import { MASK, maskSecretsInText } from '@/lib/config/secrets';
import { isSecretName, maskSecretValues } from '@/lib/ldap/secret-values';
import { parseYaml } from './yaml';

function namesSecret(question: YAMLMap): boolean {
  const attribute = question.get('attribute');
  return typeof attribute !== 'string' || isSecretName(attribute);
}

/** The file with the values of secret attributes masked. Undefined where those cannot be found with certainty. */
export function maskExpectations(text: string): string | undefined {
  const document = parseYaml(text);
  if (document.errors.length > 0) return undefined;
  // An alias could take a secret from anywhere.
  let hasAlias = false;
  visit(document, { Alias: () => void (hasAlias = true) });
  if (hasAlias) return undefined;
  visit(document, {
    Pair(_, pair, path) {
      const [key, parent] = [String(pair.key), path.at(-1)];
      if (isSecretName(key) || (key === 'value' && isMap(parent) && namesSecret(parent)))
        pair.value = document.createNode(MASK);
      else if (key === 'ldif' && isScalar(pair.value))
        pair.value.value = maskSecretValues(String(pair.value.value));
    },
  });
  return maskSecretsInText(document.toString({ lineWidth: 0 }));
}
