import * as z from 'zod';
import { capitalized } from '@/lib/base/sentence';
import { ERROR_STATUS } from '@/lib/services/errors';
import { ROLE_NAMES } from '@/lib/workspace/roles';
import { version } from '@/package.json';
import type { Audience, EndpointSpec } from './endpoint';

type AnySpec = EndpointSpec<Audience, unknown, unknown, unknown>;
/** What a `route.ts` exports: a handler for each method. */
export type RouteModule = Record<string, { readonly spec: AnySpec }>;

const refusal = z.object({
  error: z.object({ code: z.enum([...Object.keys(ERROR_STATUS), 'internal']), message: z.string() }),
});

function jsonSchemaOf(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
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

function requestBodyOf({ body, upload }: AnySpec): object | undefined {
  if (body) return { required: true, content: { 'application/json': { schema: jsonSchemaOf(body) } } };
  return upload === undefined ? undefined : { required: true, content: { [upload]: {} } };
}

function operationOf(method: string, path: string, spec: AnySpec): object {
  const words = path.replace(/^\/api\/(v1\/)?/, '').match(/\w+/g) ?? [];
  return {
    operationId: method + words.map(capitalized).join(''),
    tags: words.slice(0, 1),
    summary: spec.summary,
    ...(spec.role === 'anyone' ? { security: [] } : { description: `Least role: ${ROLE_NAMES[spec.role]}.` }),
    parameters: [...parametersOf('path', spec.params), ...parametersOf('query', spec.query)],
    requestBody: requestBodyOf(spec),
    responses: {
      [spec.status ?? '2XX']: { description: 'Done.' },
      default: { $ref: '#/components/responses/refusal' },
    },
  };
}

/** `routes` holds each route's module by its URL, with parameters written `[name]`. */
export function describeApi(routes: Readonly<Record<string, RouteModule>>, basePath: string): object {
  const paths = Object.entries(routes).map(([url, handlers]) => {
    const path = url.replace(/\[(\w+)\]/g, '{$1}');
    const operations = Object.entries(handlers).map(([name, { spec }]) => {
      const method = name.toLowerCase();
      return [method, operationOf(method, path, spec)] as const;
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
