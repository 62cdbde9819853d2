// The manners in which the pairs of one patch have a level: wholly or by half, for which values and connections.
import type { ValueKind } from '@/lib/analysis/review/grants/survey/attribute-kinds';
import type { Result } from '@/lib/analysis/review/grants/survey/decider';
import type { Layer } from '@/lib/analysis/review/grants/survey/survey';
import { valueAt } from '@/lib/base/memo';
import { type Level, allows } from '@/lib/config/grammars/access/privileges';

export interface Manner {
  /** Equal for manners that differ only in why. */
  readonly key: string;
  /** The level that was asked about, or for `write` one of its halves. */
  readonly level: Level;
  /** False if it is undetermined. */
  readonly isSure: boolean;
  readonly connections: readonly number[];
  readonly values: readonly ValueKind[];
  /** Where it holds. */
  readonly layer: Layer;
  readonly result: Result;
}

/** `at` is the patch's place in the layers, which must all be of one part. */
export function mannersOf(layers: readonly Layer[], at: number, asked: Level): Manner[] {
  const levels: readonly Level[] = asked === 'write' ? ['write', 'add', 'delete'] : [asked];
  const cells = layers.flatMap((layer) => (layer.results[at] ? { layer, result: layer.results[at] } : []));
  const mannersWhere = (
    level: Level,
    isSure: boolean,
    holds: (result: Result) => boolean,
    isNew: (result: Result) => boolean,
  ): Manner[] => {
    const byValue = new Map<ValueKind, typeof cells>();
    for (const cell of cells) if (holds(cell.result)) valueAt(byValue, cell.layer.value, () => []).push(cell);
    const byConnections = new Map<
      string,
      { connections: number[]; values: ValueKind[]; own: typeof cells }
    >();
    for (const [value, own] of byValue) {
      const connections = own.flatMap(({ layer }) => layer.connections).sort((a, b) => a - b);
      const alike = valueAt(byConnections, connections.join(), () => ({ connections, values: [], own: [] }));
      alike.values.push(value);
      alike.own.push(...own);
    }
    return [...byConnections].flatMap(([key, { connections, values, own }]) => {
      const shown = own.find(({ result }) => isNew(result));
      return shown
        ? {
            key: `${level} ${isSure} ${key} ${values.map(({ id }) => id).join()}`,
            level,
            isSure,
            connections,
            values,
            ...shown,
          }
        : [];
    });
  };
  const isOpen = ({ outcome }: Result): boolean =>
    levels.some((level) => allows(outcome.possible, level)) &&
    !levels.some((level) => allows(outcome.granted, level));
  return [
    ...levels.flatMap((level) =>
      mannersWhere(
        level,
        true,
        ({ outcome }) => allows(outcome.granted, level),
        ({ outcome }) => level === asked || !allows(outcome.granted, asked),
      ),
    ),
    ...mannersWhere(asked, false, isOpen, isOpen),
  ];
}
