// Keeps secrets out of traffic, and its values from viewers.
import { maskTypedSecrets, mayBeSecret } from '@/lib/ldap/ldif/typed-secrets';
import { type SecretTest, findSecretAssertions, maskSecretValues } from '@/lib/ldap/secret-values';
import type { RequestShape, Sample, Traffic } from './digest-schema';
import { filterShape } from './logged-filter';

type Values = Pick<Sample, 'filter' | 'lacks' | 'value' | 'change'>;

/** A test of a secret attribute becomes one for its presence. */
export function filterWithoutSecrets(filter: string, isSecret: SecretTest): string {
  return findSecretAssertions(filter, isSecret).reduceRight((text, [start, end]) => {
    const open = text.lastIndexOf('(', start);
    const name = /^\(\s*([\w.;-]*)/.exec(text.slice(open, start))?.[1];
    return `${text.slice(0, open)}(${name || 'objectClass'}=*${text.slice(end)}`;
  }, filter);
}

export function valuesWithoutSecrets(
  { filter, lacks, value, change }: Values,
  attributes: readonly string[],
  isSecret: SecretTest,
): Values {
  const harmless = filter && filterWithoutSecrets(filter, isSecret);
  return {
    filter: harmless,
    lacks: harmless === filter ? lacks : 'secret',
    value: attributes.some(isSecret) ? undefined : value,
    change: change && maskTypedSecrets(maskSecretValues(change, isSecret)),
  };
}

function withShapes(traffic: Traffic, change: (shape: RequestShape) => RequestShape): Traffic {
  return {
    ...traffic,
    clients: traffic.clients.map((client) => ({ ...client, shapes: client.shapes.map(change) })),
  };
}

/** For a digest that somebody else has made. */
export function withoutSecrets(traffic: Traffic, isSecret: SecretTest = mayBeSecret): Traffic {
  return withShapes(traffic, (shape) => ({
    ...shape,
    filter: shape.filter && filterShape(shape.filter),
    samples: shape.samples.map((sample) => ({
      ...sample,
      ...valuesWithoutSecrets(sample, shape.attributes, isSecret),
    })),
  }));
}

/** Samples tell who logged in and who was looked up, and a mistyped name may be a password. */
export function maskTraffic(traffic: Traffic): Traffic {
  return { ...withShapes(traffic, (shape) => ({ ...shape, samples: [] })), isMasked: true };
}
