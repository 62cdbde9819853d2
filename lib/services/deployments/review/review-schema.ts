// The review of a plan, as the API sends it. It holds no secrets.
import * as z from 'zod';
import { diagnosticFields, placedDiagnosticSchema } from '../../answers/config';
import { differenceSchema, planFields, planStepSchema, rehearsalSchema } from '../../answers/plan';
import type { Infer } from '../../answers/schema-for';
import { impactSchema } from '../../answers/simulator';

export const reviewSchema = z
  .object({
    fingerprint: z
      .string()
      .describe("Covers the server's state, the writes, and the expectations and clients that they break."),
    message: z.string().describe('A default message for the deployment.'),
    steps: z.array(planStepSchema),
    ldif: z.string(),
    ...planFields,
    diagnostics: z
      .array(z.union([placedDiagnosticSchema, z.object(diagnosticFields)]))
      .describe(
        'Of the text. A change that is not made as text has only those that it adds, without a location.',
      ),
    impact: impactSchema.optional(),
    expectations: z.object({
      met: z.int(),
      unmet: z
        .array(z.object({ name: z.string(), message: z.string() }))
        .describe('Those that fail, are undetermined or cannot be read.'),
    }),
    brokenClients: z
      .array(z.object({ name: z.string(), message: z.string() }))
      .describe('The logged clients that would lose an answer, each with its worst finding.'),
    rehearsal: rehearsalSchema.optional(),
    drift: z.array(differenceSchema).describe('What was changed outside the console.'),
    adoptedDrift: z
      .array(differenceSchema)
      .optional()
      .describe('The drift that the change does not revert. Applying adopts it.'),
    held: z
      .object({ from: z.int().describe('The position of the first.'), note: z.string() })
      .optional()
      .describe('The steps that wait if the change has to be confirmed.'),
    runsFromFile: z.boolean(),
    needsConfirmation: z.boolean().describe('It touches access, security or TLS.'),
  })
  .meta({ id: 'Review' });

export type Review = Infer<typeof reviewSchema>;
