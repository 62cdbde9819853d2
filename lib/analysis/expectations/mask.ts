import { isMap, isNode, isScalar, visit, type Pair } from 'yaml';
import { applyEdits } from '@/lib/config/edits';
import { maskSecretsInText } from '@/lib/config/secrets';
import { HIDDEN_VALUE, MASK, WITHHELD } from '@/lib/config/stand-ins';
import {
  findSecretAssertions,
  isSecretName,
  maskSecretValues,
  type SecretTest,
} from '@/lib/ldap/secret-values';
import { readExpectations } from './read';
import { parseYaml } from './yaml';

function holdsSecret({ key }: Pair, path: readonly unknown[], isSecret: SecretTest): boolean {
  const [owner, parent] = path.slice(-2);
  const name = String(key);
  if (String((owner as Partial<Pair> | undefined)?.key) === 'attributes') return isSecret(name);
  if (name !== 'value' || !isMap(parent)) return isSecretName(name);
  const attribute = parent.get('attribute');
  return typeof attribute !== 'string' || isSecret(attribute);
}

function maskFilter(filter: string, isSecret: SecretTest): string {
  const text = filter.trimStart().startsWith('(') ? filter : `(${filter})`;
  const edits = findSecretAssertions(text, isSecret).map(([start, end]) => ({
    span: { file: '', start, end },
    text: HIDDEN_VALUE,
  }));
  return edits.length > 0 ? applyEdits(text, edits) : filter;
}

/** The file without its comments and the values of secret attributes. Undefined unless all of it was understood. */
export function maskExpectations(text: string, isSecret: SecretTest = isSecretName): string | undefined {
  if (readExpectations(text).problems.length > 0) return undefined;
  const document = parseYaml(text);
  // An alias could take a secret from anywhere.
  let hasAlias = false;
  visit(document, { Alias: () => void (hasAlias = true) });
  if (hasAlias) return undefined;

  const nodes: { comment?: string | null; commentBefore?: string | null }[] = [document];
  visit(document, (_, node) => void (isNode(node) && nodes.push(node)));
  const hasComments = nodes.some(({ comment, commentBefore }) => comment || commentBefore);
  for (const node of nodes) node.comment = node.commentBefore = null;

  visit(document, {
    Pair(_, pair, path) {
      const { key, value } = pair;
      if (holdsSecret(pair, path, isSecret)) pair.value = document.createNode(MASK);
      else if (isScalar(value) && String(key) === 'ldif')
        value.value = maskSecretValues(String(value.value), isSecret);
      else if (isScalar(value) && String(key) === 'filter')
        value.value = maskFilter(String(value.value), isSecret);
    },
  });
  return (hasComments ? `${WITHHELD}\n` : '') + maskSecretsInText(document.toString({ lineWidth: 0 }));
}
