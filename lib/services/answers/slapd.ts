// Schemas of the answers that come from testing a connection or from running a sandbox.
import * as z from 'zod';
import type { SandboxNote } from '@/lib/config/sandbox/notes';
import type { Diagnosis } from '@/lib/slapd/connection/diagnose';
import type { SlapdVerdict } from '@/lib/slapd/sandbox/ask';
import { schemaFor } from './schema-for';

export const diagnosisSchema = schemaFor<Diagnosis>('ConnectionDiagnosis')(
  z.object({
    ok: z.boolean(),
    steps: z.array(
      z.object({
        step: z.enum(['name', 'tcp', 'tls', 'bind', 'rights']),
        outcome: z.enum(['passed', 'failed', 'skipped']),
        message: z.string(),
        advice: z.string().optional(),
        isHeld: z.boolean().optional().describe('The password was refused before, and was not sent again.'),
      }),
    ),
    readsConfig: z.boolean().optional().describe('Whether the identity may read cn=config.'),
  }),
);

export const sandboxNoteSchema = schemaFor<SandboxNote>('SandboxNote')(
  z
    .object({
      subject: z.string(),
      reason: z.string(),
      file: z.string().optional(),
      line: z.int().optional(),
    })
    .describe('One way in which a sandbox differs from its workspace.'),
);

export const slapdVerdictSchema = schemaFor<SlapdVerdict>('SlapdVerdict')(
  z.object({
    allowed: z.boolean().optional(),
    result: z.int().optional().describe('The LDAP result code.'),
    entryCount: z.int().optional(),
  }),
);
