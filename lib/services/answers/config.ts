// Schemas of the answers that hold configuration files and their diagnostics.
import * as z from 'zod';
import type { FileReport, PlacedDiagnostic } from '@/lib/check/report';
import { RELEASES } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import { ENCODINGS } from '@/lib/ldap/decode';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { fieldsFor, schemaFor, typedString } from './schema-for';

export const encodingSchema = z.enum(ENCODINGS);

const sourceFileSchema = schemaFor<SourceFile>('SourceFile')(
  z.object({
    path: z.string(),
    text: z
      .string()
      .describe('Without a byte-order mark. In a mixed file, U+0332 follows each byte that is not UTF-8.'),
    encoding: encodingSchema,
  }),
);

export const snapshotFields = fieldsFor<Snapshot>()({
  mainPath: z.string(),
  release: z.enum(RELEASES),
  files: z.array(sourceFileSchema),
});

export const diagnosticFields = {
  severity: z.enum(['error', 'warning', 'info']).describe('An error means that slapd refuses the text.'),
  code: typedString<PlacedDiagnostic['code']>(),
  message: z.string(),
};

export const placedDiagnosticSchema = schemaFor<PlacedDiagnostic>('Diagnostic')(
  z
    .object({
      file: z.string(),
      line: z.int(),
      column: z.int(),
      endLine: z.int(),
      endColumn: z.int(),
      ...diagnosticFields,
      result: z.int().optional().describe('The LDAP result code with which slapd refuses the record.'),
      fix: z.string().optional().describe('What would mend a record of an LDIF.'),
    })
    .describe('Lines and columns count from 1, and the end is exclusive.'),
);

const fileReportSchema = schemaFor<FileReport>('FileReport')(
  z.object({ path: z.string(), ok: z.boolean(), diagnostics: z.array(placedDiagnosticSchema) }),
);

export const checkReportSchema = z.object({ files: z.array(fileReportSchema) }).meta({ id: 'CheckReport' });
