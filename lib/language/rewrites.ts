import { presented } from '@/lib/check/findings';
import { convertConfig } from '@/lib/config/convert/convert';
import type { Config, ConfigFormat } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import { WIDEST_RELEASE, upgradeConfig } from '@/lib/config/upgrade/upgrade';
import { Analysis } from './analysis';

/** Lines count from 1. */
export interface LineNote {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

export interface Conversion {
  readonly to: ConfigFormat;
  /** Undefined if there are errors, since a line with an error cannot be converted. */
  readonly text?: string;
  readonly notes: readonly LineNote[];
  readonly errors: readonly LineNote[];
}

export interface UpgradePlan {
  /** Only the files that change. */
  readonly files: readonly SourceFile[];
  readonly changes: readonly LineNote[];
  readonly manualSteps: readonly LineNote[];
  /** What the new release would still refuse. These lines are those of the new text. */
  readonly errors: readonly LineNote[];
}

function toLineNotes(config: Config, notes: readonly { span: Span; message: string }[]): LineNote[] {
  return notes.map(({ span, message }) => ({ file: span.file, line: config.locate(span).line, message }));
}

function errorsOf({ config }: Analysis): LineNote[] {
  return toLineNotes(
    config,
    presented(config, config.diagnostics).filter(({ severity }) => severity === 'error'),
  );
}

export function convertToOtherFormat(analysis: Analysis): Conversion {
  const { config } = analysis;
  const to = config.format === 'slapd.conf' ? 'cn-config' : 'slapd.conf';
  const errors = errorsOf(analysis);
  if (errors.length > 0) return { to, notes: [], errors };
  const { text, notes } = convertConfig(config, to);
  return { to, text, notes: toLineNotes(config, notes), errors };
}

export function planUpgrade({ input }: Analysis, release: Release): UpgradePlan {
  const { config } = new Analysis({ ...input, release: WIDEST_RELEASE });
  const upgrade = upgradeConfig(config, release, input.release);
  const files = upgrade.files.filter((file) => !config.files.includes(file));
  const after = input.files.map((file) => files.find(({ path }) => path === file.path) ?? file);
  return {
    files,
    changes: toLineNotes(config, upgrade.changes),
    manualSteps: toLineNotes(config, upgrade.manualSteps),
    errors: errorsOf(new Analysis({ ...input, files: after, release })),
  };
}
