import { Schema } from '@/lib/ldap/schema/schema';
import { ConfigBuilder } from '../loading/builder';
import { ConfReader } from '../loading/conf-reader';
import type { Config } from '../model/types';
import type { SourceFile } from '../source';
import { pieceKindOf } from './kind';

/** Reads a schema or a file of rules on top of a configuration's schema. Nothing else is assumed. */
export function loadPieceAfter(piece: SourceFile, config: Config): Config {
  const known = { schema: new Schema(config.schema), schemaModules: new Set<string>() };
  const builder = new ConfigBuilder(config.release, 'slapd.conf', pieceKindOf(piece.text), known);
  builder.isIncomplete = config.diagnostics.some(({ code }) =>
    ['missing-include', 'incomplete-export', 'unknown-module'].includes(code),
  );
  new ConfReader(builder, () => undefined).readFile(piece);
  return builder.toConfig();
}
