// Schemas of the answers that hold a server's cn=config, or parts of a plan to change it.
import * as z from 'zod';
import type { Difference, Plan, Refusal, Step, TreeNode, TreeSetting } from '@/lib/plan/types';
import type { Rehearsal } from '@/lib/slapd/apply/types';
import { fieldsFor, schemaFor, strings } from './schema-for';

export const differenceSchema = schemaFor<Difference>('Difference')(
  z.object({
    place: z.string().describe('Such as `database dc=example,dc=com`.'),
    setting: z.string().optional().describe('Absent if the whole entry is on one side only, or has moved.'),
    left: strings,
    right: strings,
  }),
);

const settingSchema = schemaFor<TreeSetting>('ConfigSetting')(
  z.object({
    attribute: z.string(),
    directive: z.string().optional(),
    help: z.string().optional(),
    usage: z.string().optional(),
    default: z.string().optional(),
    caution: z.string().optional().describe('What to know before changing it on a running server.'),
    isOrdered: z.boolean(),
    isMultiple: z.boolean(),
    isEditable: z.boolean(),
    isDefault: z.boolean(),
    values: z
      .array(z.object({ text: z.string(), isMasked: z.boolean() }))
      .describe('In order, without `{n}`.'),
  }),
);

export const configEntrySchema: z.ZodType<TreeNode, TreeNode> = schemaFor<TreeNode>('ConfigEntry')(
  z.object({
    dn: z.string(),
    kind: z.enum(['global', 'modules', 'schema', 'backend', 'database', 'overlay', 'other']),
    title: z.string(),
    help: z.string().optional(),
    settings: z.array(settingSchema),
    children: z.array(z.lazy(() => configEntrySchema)),
  }),
);

const stepFlag = z.enum([
  'harmful',
  'irreversible',
  'restart',
  'restart-to-undo',
  'reindex',
  'may-stall',
  'reload-data',
  'access',
  'security',
  'tls',
]);

export const planStepSchema = schemaFor<Omit<Step, 'write' | 'undo'>>('PlanStep')(
  z.object({
    summary: z.string(),
    details: strings.describe('A line for each value that is added or removed.'),
    flags: z.array(stepFlag),
  }),
);

const refusalSchema = schemaFor<Refusal>('PlanRefusal')(
  z.object({
    kind: z.enum(['invalid', 'would-not-start', 'lock-out', 'kills-server', 'not-live']),
    message: z.string(),
    file: z.string().optional(),
    line: z.int().optional(),
  }),
);

/** The fields that a review takes over from its plan. */
export const planFields = fieldsFor<Omit<Plan, 'steps' | 'fingerprint'>>()({
  refusals: z.array(refusalSchema).describe('With any of these, the plan cannot be applied.'),
  leftovers: strings.describe('What will still differ, since a running server cannot remove it.'),
  warnings: strings,
  earlierBehaviour: z
    .object({ identity: z.string().optional(), answers: z.record(z.string(), z.string()), faults: strings })
    .optional()
    .describe('For a rollback: how the server answered some reads when it last had those values.'),
});

export const rehearsalSchema = schemaFor<Rehearsal>('Rehearsal')(
  z.object({ state: z.enum(['passed', 'failed', 'skipped']), message: z.string() }),
);
