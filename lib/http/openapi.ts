import * as z from 'zod';
import { capitalized } from '@/lib/base/sentence';
import type { Infer } from '@/lib/services/answers/schema-for';
import { ERROR_STATUS } from '@/lib/services/errors';
import { ROLE_NAMES } from '@/lib/workspace/roles';
import { version } from '@/package.json';
import { statusOf } from './answer';
import type { EndpointSpec } from './endpoint';

type JsonSchema = z.core.JSONSchema.BaseSchema;
/** The JSON Schemas that answers share, by name. */
type SharedSchemas = Record<string, JsonSchema>;
/** What a `route.ts` exports: a handler for each method. */
export type RouteModule = Record<string, { readonly spec: EndpointSpec }>;

const refusal = z.object({
  error: z.object({ code: z.enum([...Object.keys(ERROR_STATUS), 'internal']), message: z.string() }),
});

const openApiObject = z.looseObject({}).describe('As OpenAPI 3.1 defines it.');

const IDEMPOTENCY_KEY = {
  name: 'Idempotency-Key',
  in: 'header',
  required: false,
  description:
    'The same request with the same key is carried out once, and gets the same answer for an hour.',
  schema: { type: 'string' },
};

export const openApiDocumentSchema = z.object({
  openapi: z.literal('3.1.0'),
  info: openApiObject,
  servers: z.array(openApiObject),
  security: z.array(openApiObject),
  paths: z.record(z.string(), openApiObject),
  components: openApiObject,
});

function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  return { ...z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), $schema: undefined };
}

function parametersOf(place: 'path' | 'query', validator: z.ZodType | undefined): object[] {
  if (!validator) return [];
  const { properties = {}, required = [] } = jsonSchemaOf(validator);
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: place,
    required: required.includes(name),
    schema,
  }));
}

function requestBodyOf({ body, upload }: EndpointSpec): object | undefined {
  if (body) return { required: true, content: { 'application/json': { schema: jsonSchemaOf(body) } } };
  return upload === undefined ? undefined : { required: true, content: { [upload]: {} } };
}

/** Drops what zod writes for every integer and timestamp, which tells a reader nothing. */
function dropImpliedLimits({ jsonSchema }: { jsonSchema: JsonSchema }): void {
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  if (jsonSchema.format === 'date-time') delete jsonSchema.pattern;
}

/** Adds each schema that has an `id` to `shared`, and refers to it there. */
function answerSchemaOf(answer: z.ZodType, shared: SharedSchemas): JsonSchema {
  // The array makes zod refer to the answer's own schema as it does to nested ones.
  const converted = z.toJSONSchema(z.array(answer), { io: 'input', override: dropImpliedLimits });
  const text = JSON.stringify(converted).replaceAll('"#/$defs/', '"#/components/schemas/');
  const { $defs, items } = JSON.parse(text) as { $defs?: SharedSchemas; items: JsonSchema };
  Object.assign(shared, $defs);
  return items;
}

function contentOf({ answer }: EndpointSpec, shared: SharedSchemas): object | undefined {
  if (answer === 'no-content') return undefined;
  if ('download' in answer) return Object.fromEntries(answer.download.map((type) => [type, {}]));
  return { 'application/json': { schema: answerSchemaOf(answer, shared) } };
}

function operationOf(method: string, path: string, spec: EndpointSpec, shared: SharedSchemas): object {
  const words = path.replace(/^\/api\/(v1\/)?/, '').match(/\w+/g) ?? [];
  return {
    operationId: method + words.map(capitalized).join(''),
    tags: words.slice(0, 1),
    summary: spec.summary,
    ...(spec.role === 'anyone' ? { security: [] } : { description: `Least role: ${ROLE_NAMES[spec.role]}.` }),
    parameters: [
      ...parametersOf('path', spec.params),
      ...parametersOf('query', spec.query),
      ...(spec.status === 201 ? [IDEMPOTENCY_KEY] : []),
    ],
    requestBody: requestBodyOf(spec),
    responses: {
      [statusOf(spec)]: { description: 'Done.', content: contentOf(spec, shared) },
      default: { $ref: '#/components/responses/refusal' },
    },
  };
}

/** `routes` holds each route's module by its URL, with parameters written `[name]`. */
export function describeApi(
  routes: Readonly<Record<string, RouteModule>>,
  basePath: string,
): Infer<typeof openApiDocumentSchema> {
  const shared: SharedSchemas = {};
  const paths = Object.entries(routes).map(([url, handlers]) => {
    const path = url.replace(/\[(\w+)\]/g, '{$1}');
    const operations = Object.entries(handlers).map(([name, { spec }]) => {
      const method = name.toLowerCase();
      return [method, operationOf(method, path, spec, shared)] as const;
    });
    return [path, Object.fromEntries(operations)] as const;
  });
  return {
    openapi: '3.1.0',
    info: { title: 'slapd-console', version, license: { name: 'MIT', identifier: 'MIT' } },
    servers: [{ url: basePath || '/' }],
    security: [{ token: [] }],
    paths: Object.fromEntries(paths),
    components: {
      schemas: Object.fromEntries(Object.entries(shared).sort(([a], [b]) => a.localeCompare(b))),
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: {
        refusal: {
          description: 'Refused.',
          content: { 'application/json': { schema: jsonSchemaOf(refusal) } },
        },
      },
    },
  };
}
