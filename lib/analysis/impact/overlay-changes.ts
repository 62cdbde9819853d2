// Which overlays of a database were edited, and the attributes that their changed lines name.
import { parsedMeaning } from '@/lib/config/meaning/parsed-meaning';
import type { Overlay, Setting } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { type BeforeAndAfter, type Comparison, SIDES, onBothSides } from './comparison';
import type { SideName } from './types';

/** A line that only one side has. */
export interface ChangedLine {
  readonly side: SideName;
  readonly overlay: string;
  readonly span: Span;
  /** Undefined for the line that opens the overlay. */
  readonly setting?: Setting;
}

export interface OverlayChanges {
  readonly databases: BeforeAndAfter<SimulatedDatabase>;
  readonly lines: readonly ChangedLine[];
}

function linesOf(overlays: readonly Overlay[], side: SideName): Map<string, ChangedLine> {
  const lines = new Map<string, ChangedLine>();
  for (const [at, { name: overlay, span, settings }] of overlays.entries()) {
    const instance = `${overlay} ${overlays.slice(0, at).filter(({ name }) => name === overlay).length}`;
    lines.set(instance, { side, overlay, span });
    for (const setting of settings)
      lines.set(`${instance} ${setting.entry.name} ${parsedMeaning(setting)}`, {
        side,
        overlay,
        span: setting.directive.span,
        setting,
      });
  }
  return lines;
}

function changedLines(databases: BeforeAndAfter<SimulatedDatabase>): ChangedLine[] {
  const lines = onBothSides((side) => {
    const { server, section } = databases[side];
    return linesOf([...section.overlays, ...server.config.global.overlays], side);
  });
  const all = SIDES.flatMap((side) => [...lines[side]]);
  const own = all.filter(([key]) => !lines.before.has(key) || !lines.after.has(key));
  const openings = onBothSides((side) =>
    [...lines[side]].filter(([, { setting }]) => !setting).map(([key]) => key),
  );
  // In another order, any of them may act differently.
  const isReordered =
    own.every(([, { setting }]) => setting) && openings.before.join() !== openings.after.join();
  return (isReordered ? all : own).map(([, line]) => line);
}

/** For each database that both sides have and the dataset covers. */
export function overlayChanges({ simulators }: Comparison): OverlayChanges[] {
  return simulators.after.server.databases.flatMap((after) => {
    const [top] = after.suffixes;
    const before =
      top !== undefined && after.server.dataset.get(top) && simulators.before.server.databaseOf(top);
    if (!before || before.suffixes[0] !== top) return [];
    const databases = { before, after };
    const lines = changedLines(databases);
    return lines.length > 0 ? { databases, lines } : [];
  });
}

function isDescription(value: object): value is AttributeDescription {
  return 'type' in value && 'options' in value;
}

/** The attributes in what a directive's grammar read. */
export function attributesIn(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [];
  if (isDescription(value)) return [value.name];
  // A class lists attributes of its own.
  return 'oid' in value ? [] : Object.values(value).flatMap(attributesIn);
}

export function quoteChanged(
  comparison: Comparison,
  lines: readonly ChangedLine[],
): ReturnType<Comparison['lines']> {
  return comparison.lines(
    lines.map(({ side, span }) => ({ before: undefined, after: undefined, [side]: span })),
  );
}
