import { PrismaLibSql } from '@prisma/adapter-libsql';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import type { SchemaEngine } from '@prisma/schema-engine-wasm';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { migrate } from '@/lib/store/migrate';
import { packagePath } from '@/lib/store/package-path';

interface EngineBindings extends WebAssembly.ModuleImports {
  __wbg_set_wasm: (exports: WebAssembly.Exports) => void;
}

/** The WebAssembly build of Prisma's schema engine, which needs no download, unlike the native one. */
async function loadEngine(): Promise<typeof SchemaEngine> {
  const entry = pathToFileURL(createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm'));
  const bindings = (await import(new URL('schema_engine_bg.js', entry).href)) as EngineBindings;
  const bytes = readFileSync(new URL('schema_engine_bg.wasm', entry));
  const { instance } = await WebAssembly.instantiate(bytes, { './schema_engine_bg.js': bindings });
  bindings.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
  return bindings.SchemaEngine as unknown as typeof SchemaEngine;
}

// The engine's bindings are one module, which can serve only one instance.
let loadedEngine: Promise<typeof SchemaEngine> | undefined;

/** The SQL that takes a fully migrated store to the schema, or undefined if the two match. */
export async function sqlMissingFromMigrations(
  schema = readFileSync(packagePath('prisma/schema.prisma'), 'utf8'),
): Promise<string | undefined> {
  const folder = mkdtempSync(join(tmpdir(), 'slapd-console-'));
  try {
    const file = join(folder, 'store.db');
    await migrate(file);
    const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaLibSql({ url: pathToFileURL(file).href }));
    const Engine = await (loadedEngine ??= loadEngine());
    const engine = await Engine.new({ datamodels: [['schema.prisma', schema]] }, () => undefined, adapter);
    const files = [{ path: 'schema.prisma', content: schema }];
    const { exitCode, stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: '.' },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    });
    return exitCode === 0 ? undefined : (stdout ?? '');
  } finally {
    rmSync(folder, { recursive: true });
  }
}
