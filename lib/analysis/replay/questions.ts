// Logged requests as questions to the simulator.
import type { Level } from '@/lib/config/grammars/access/privileges';
import type { Config } from '@/lib/config/model/types';
import { splitDn } from '@/lib/ldap/dn/dn';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { ConnectionInput, Question } from '@/lib/simulator/questions';
import type { Sample, ShapeFacts } from '@/lib/traffic/digest-schema';
import { simulatedConnection } from '@/lib/traffic/simulated-connection';

export interface Logged {
  readonly shape: ShapeFacts;
  readonly sample: Sample;
}

/** Who asks, and over what. */
export interface Asker {
  readonly as: string;
  readonly connection: ConnectionInput;
}

/** One access check of a request whose values the log lacks. */
export interface NeededAccess {
  readonly entry: string;
  readonly attribute: string;
  /** The request needs one of these, and the log does not say which. */
  readonly levels: readonly [Level, ...Level[]];
  /** Only some such requests need it. */
  readonly isOptional?: boolean;
}

export function askerOf({ as = '', realDn, connection }: Sample, config: Config): Asker {
  return {
    as,
    connection: { ...simulatedConnection(connection, config), ...(realDn !== undefined && { realDn }) },
  };
}

export function entryOf({ shape, sample }: Logged): string {
  return shape.kind === 'password' ? sample.dn || (sample.as ?? '') : sample.dn;
}

export function neededAccess(logged: Logged): NeededAccess[] {
  const { kind, attributes } = logged.shape;
  const entry = entryOf(logged);
  const { parent, naming } = splitDn(entry);
  const needs = (dn: string, attribute: string, ...levels: [Level, ...Level[]]): NeededAccess => ({
    entry: dn,
    attribute,
    levels,
  });
  const mayNeed = (...given: Parameters<typeof needs>): NeededAccess => ({
    ...needs(...given),
    isOptional: true,
  });
  switch (kind) {
    case 'compare':
      return attributes.map((attribute) => needs(entry, attribute, 'compare'));
    case 'modify':
      return attributes.map((attribute) => needs(entry, attribute, 'write', 'add', 'delete'));
    case 'add':
    case 'delete':
      return [needs(parent, 'children', kind), needs(entry, 'entry', kind)];
    case 'rename':
      return [
        needs(entry, 'entry', 'write'),
        needs(parent, 'children', 'write', 'delete'),
        mayNeed(entry, naming, 'write', 'add'),
      ];
    case 'password':
      return [needs(entry, 'userPassword', 'write'), mayNeed(entry, 'userPassword', 'auth')];
    case 'bind':
      return [needs(entry, 'userPassword', 'auth')];
    default:
      return [];
  }
}

export function searchQuestion({ shape, sample }: Logged, asker: Asker): Question<'search'> {
  const { scope, deref, attributes } = shape;
  const { dn: base, filter, pageSize } = sample;
  return {
    kind: 'search',
    ...asker,
    base,
    scope,
    filter,
    attributes,
    ...(deref && { deref }),
    ...(pageSize && { pageSize }),
  };
}

/** A compare or a change, where the log holds all of it. */
export function wholeQuestion({ shape, sample }: Logged, asker: Asker): Question | undefined {
  const { dn, value, change } = sample;
  const [attribute] = shape.attributes;
  if (shape.kind === 'compare' && attribute !== undefined && value !== undefined)
    return { kind: 'compare', ...asker, entry: dn, attribute, value };
  const ldif = change ?? (shape.kind === 'delete' ? formatChange({ kind: 'delete', dn }) : undefined);
  return ldif === undefined ? undefined : { kind: 'change', ...asker, ldif };
}

export function accessQuestion({ entry, attribute, levels }: NeededAccess, asker: Asker): Question<'access'> {
  return { kind: 'access', ...asker, entry, attribute, level: levels[0] };
}

/** What the simulator can be asked of a logged request, the nearest to the request itself first. */
export function questionsFor(logged: Logged, config: Config): Question[] {
  const { shape, sample } = logged;
  if (sample.as === undefined || sample.lacks === 'filter') return [];
  const asker = askerOf(sample, config);
  const { connection } = asker;
  const { bind, sasl } = sample.connection;
  if (shape.kind === 'bind' && bind === 'sasl')
    return sasl ? [{ kind: 'identity', ...sasl, connection }] : [];
  if (shape.kind === 'bind') return [{ kind: 'bind', entry: sample.dn, connection }];
  const whole = shape.kind === 'search' ? searchQuestion(logged, asker) : wholeQuestion(logged, asker);
  const needed = whole ? [] : neededAccess(logged).filter(({ isOptional }) => !isOptional);
  return [
    ...(whole ? [whole] : []),
    ...needed.map((each) => accessQuestion(each, asker)),
    ...(sample.realDn === undefined ? [] : [proxyQuestion(sample.realDn, asker)]),
  ];
}

export function proxyQuestion(realDn: string, { as, connection }: Asker): Question<'proxy'> {
  return {
    kind: 'proxy',
    as: realDn,
    to: as && `dn:${as}`,
    connection: { ...connection, realDn: undefined },
  };
}
