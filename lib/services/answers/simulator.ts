// Schemas of the simulator's answers, and of the impact of a change.
import * as z from 'zod';
import type { Impact } from '@/lib/analysis/impact/types';
import type { Replay } from '@/lib/analysis/replay/types';
import type { OpenedWay } from '@/lib/analysis/review/ways/types';
import { LEVELS } from '@/lib/config/grammars/access/privileges';
import type { Answer } from '@/lib/simulator/answers';
import { QUESTION_SCHEMAS, connectionSchema } from '@/lib/simulator/questions';
import type { TraceStep } from '@/lib/simulator/trace';
import { REQUEST_KINDS } from '@/lib/traffic/digest-schema';
import { jsonValueSchema } from './directory';
import { schemaFor, strings } from './schema-for';

const place = { file: z.string(), line: z.int() };

const traceStepSchema: z.ZodType<TraceStep, TraceStep> = schemaFor<TraceStep>('TraceStep')(
  z.object({
    ...place,
    kind: z.enum(['note', 'rule', 'clause', 'implicit', 'check', 'condition', 'overlay', 'limit', 'mapping']),
    outcome: z.enum(['matched', 'skipped', 'passed', 'failed', 'unknown', 'info']),
    text: z.string().describe('The words of the configuration, or what is checked.'),
    reason: z.string(),
    position: z.int().optional().describe('Of a rule among the rules, or of a clause in its rule, from 0.'),
    access: z
      .string()
      .optional()
      .describe('The access after a clause that matched, such as `read` or `=wx`.'),
    input: z.string().optional(),
    captures: z.array(z.object({ group: z.int(), start: z.int(), end: z.int() })).optional(),
    output: z.string().optional(),
    steps: z.array(z.lazy(() => traceStepSchema)).optional(),
  }),
);

export const explanation = z.object({
  summary: z.string().optional(),
  assumptions: strings.optional(),
  hints: z
    .array(z.object(place).partial().extend({ text: z.string(), offersSeed: z.boolean().optional() }))
    .optional()
    .describe('The causes of what may surprise, such as an empty memberOf.'),
  trace: z.array(traceStepSchema).optional(),
});

export const undeterminedSchema = explanation.extend({
  undetermined: z.string().describe('Why the simulator cannot tell.'),
});

const operationResult = explanation.extend({
  result: z.int().describe('The LDAP result code.'),
  resultName: z.string(),
  refusal: z
    .object({ ...place, overlay: z.string(), reason: z.string() })
    .optional()
    .describe('Set where an overlay refuses.'),
});

const writeResult = operationResult.extend({
  effects: z.string().optional().describe('Every entry that is changed, as LDIF change records.'),
  sideEffects: z
    .array(z.object({ sentence: z.string(), entries: strings }))
    .optional()
    .describe('What is changed besides what was asked for.'),
});

const limit = z.union([z.number(), z.enum(['unlimited', 'disabled'])]);
const limitSources = z.record(
  z.enum(['size.soft', 'size.hard', 'size.unchecked', 'size.pr', 'size.prtotal', 'time.soft', 'time.hard']),
  z.object({ ...place, source: z.enum(['default', 'global', 'database', 'limits', 'rootdn']) }),
);

export const simulatorAnswerSchema = schemaFor<Answer>('SimulatorAnswer')(
  z.union([
    explanation
      .extend({
        allowed: z.boolean(),
        access: z.string(),
        obstacles: strings
          .optional()
          .describe('What keeps a client from using the access that the rules allow.'),
      })
      .describe('To an `access` question.'),
    writeResult.describe('To a `bind`, `change` or `password` question.'),
    operationResult.describe('To a `compare` question.'),
    operationResult
      .extend({
        entries: z.array(
          z.object({ dn: z.string(), attributes: z.record(z.string(), z.array(jsonValueSchema)) }),
        ),
      })
      .describe('To a `search` question.'),
    explanation
      .extend({
        size: z.object({ soft: limit, hard: limit, unchecked: limit, pr: limit, prtotal: limit }),
        time: z.object({ soft: limit, hard: limit }),
        sources: limitSources,
      })
      .describe('To a `limits` question.'),
    explanation.extend({ dn: z.string() }).describe('To an `identity` question.'),
    explanation
      .extend({ allowed: z.boolean(), dn: z.string().optional() })
      .describe('To a `proxy` question.'),
    undeterminedSchema,
  ]),
);

const side = z.enum(['before', 'after']);
const quotedLine = z.object({ ...place, text: z.string().describe('With secrets masked.') });

const directiveChange = z.object({
  kind: z.enum(['added', 'removed', 'changed', 'moved']),
  section: z.string(),
  name: z.string(),
  before: quotedLine.optional(),
  after: quotedLine.optional(),
});

const question = z.union(Object.values(QUESTION_SCHEMAS));

const impactFindingSchema = schemaFor<Impact['findings'][number]>('ImpactFinding')(
  z.object({
    kind: z.enum(['access', 'bind', 'limits', 'mapping', 'operation', 'proxy']),
    direction: z.enum(['gain', 'loss', 'change', 'undetermined']),
    risk: z.enum(['high', 'medium', 'low']),
    sentence: z.string(),
    identities: strings.describe('DNs, where the empty one is anonymous. For a mapping, login names.'),
    serviceAccounts: strings.optional().describe('The identities that can bind and are not people.'),
    otherEntryCount: z
      .int()
      .optional()
      .describe('How many of the last identities are groups, units and the like.'),
    entries: strings,
    attributes: strings,
    levels: z.array(z.enum(LEVELS)).describe('The access levels that are gained or lost.'),
    lines: z.array(quotedLine.extend({ side })).describe('The lines that decide, on each side.'),
    example: z.object({
      question,
      before: simulatorAnswerSchema,
      after: simulatorAnswerSchema,
    }),
  }),
);

const outcome = z.object({ result: z.int(), entries: z.int().optional() });

const replayFindingSchema = schemaFor<Replay['clients'][number]['findings'][number]>('ReplayFinding')(
  z.object({
    effect: z.enum([
      'cannot-log-in',
      'refused',
      'finds-nothing',
      'fewer-entries',
      'fewer-values',
      'other-result',
      'undetermined',
      'more',
    ]),
    sentence: z.string(),
    kind: z.enum(REQUEST_KINDS),
    requests: z.int(),
    isEstimate: z.boolean().describe('The count is scaled up from the values that the traffic keeps.'),
    line: quotedLine.optional().describe('The line that decides, after the change.'),
    example: z.object({ question, before: outcome, after: outcome }).partial(),
  }),
);

const replaySchema = schemaFor<Replay>('Replay')(
  z.object({
    summary: z.string(),
    clients: z
      .array(
        z.object({
          id: z.string(),
          name: z.string(),
          dn: z.string(),
          isBroken: z.boolean(),
          findings: z.array(replayFindingSchema),
        }),
      )
      .describe('Those with a finding, the worst first.'),
    fit: z
      .object({ compared: z.int(), reproduced: z.int() })
      .describe('How many logged results the old side reproduces.'),
    notes: strings,
  }),
);

const acting = z.object({
  as: z.string().describe('The DN that it binds as.'),
  actingAs: z.string().optional().describe('The DN for the proxied authorization control.'),
  saslName: z
    .string()
    .optional()
    .describe('The SASL name that is mapped to `as`, where no password is used.'),
  connection: connectionSchema.omit({ realDn: true }).optional(),
  line: quotedLine.optional().describe('The clause that allows it.'),
});

const waySchema = schemaFor<OpenedWay>('Way')(
  z.object({
    id: z.string(),
    sentence: z.string(),
    risk: z.enum(['high', 'medium', 'low']),
    from: z.string().describe('The identity whose steps these are.'),
    identities: strings.describe('All who have this way.'),
    group: z.string().optional().describe('The group as whose members they all have it.'),
    steps: z.array(acting.extend({ ldif: z.string(), action: z.string() })),
    gains: acting.extend({ entry: z.string(), attribute: z.string(), level: z.enum(LEVELS) }),
    graph: z.object({ nodes: strings, arrows: strings }),
    continues: z.string().optional().describe('The id of the shorter way that this one begins with.'),
  }),
);

export const impactSchema = schemaFor<Impact>('Impact')(
  z.object({
    summary: z.string(),
    refused: z.object({ side, reason: z.string() }).optional().describe('slapd would refuse this side.'),
    directives: z.array(directiveChange),
    findings: z.array(impactFindingSchema).describe('The riskiest first.'),
    ways: z.array(waySchema).optional().describe('The ways to more rights that the change opens.'),
    notes: strings.describe('What was not compared, and why.'),
    replay: replaySchema.optional().describe('What it does to the logged requests.'),
  }),
);
