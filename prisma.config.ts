import { defineConfig } from 'prisma/config';

// `prisma generate` never runs the schema engine, but tries to download it unless this names a file.
process.env.PRISMA_SCHEMA_ENGINE_BINARY ??= process.execPath;

export default defineConfig({ schema: 'prisma/schema.prisma' });
