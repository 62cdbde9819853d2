// Checks the API's real answers against its OpenAPI document.
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as z from 'zod';

const RECORDER = new URL('record-answers.js', import.meta.url);

export interface RecordedAnswer {
  method: string;
  path: string;
  status: number;
  mediaType?: string;
  /** Empty unless it is JSON. */
  body: string;
}

/** The console records its answers itself, because a browser drops a body when the page navigates. */
export class AnswerRecorder {
  private readonly folder = mkdtempSync(join(tmpdir(), 'slapd-console-answers-'));

  readonly environment = {
    RECORDED_ANSWERS: this.folder,
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --import ${RECORDER.href}`,
  };

  /** Returns the answers since the last call. */
  take(): RecordedAnswer[] {
    const names = readdirSync(this.folder).filter((name) => name.endsWith('.json'));
    return names.map((name) => {
      const text = readFileSync(join(this.folder, name), 'utf8');
      rmSync(join(this.folder, name));
      return JSON.parse(text);
    });
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** The document leaves objects open, so that a later release may add fields. Here an undeclared field must fail. */
function strictValidator(schema: object, sharedSchemas: object) {
  const text = JSON.stringify({ ...schema, $defs: sharedSchemas }).replaceAll(
    '#/components/schemas/',
    '#/$defs/',
  );
  const close = (_key: string, value) =>
    value?.type === 'object' ? { additionalProperties: false, ...value } : value;
  return z.fromJSONSchema(JSON.parse(text, close));
}

/** Returns a function that lists how answers differ from the document. */
export function createAnswerCheck({ paths, components }) {
  const validators = new Map<object, z.ZodType>();
  // As in Next, a fixed segment wins over a parameter.
  const routes = Object.keys(paths)
    .sort((a, b) => a.split('{').length - b.split('{').length)
    .map((template) => ({ template, pattern: new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}$`) }));

  function problemOf({ method, path, status, mediaType, body }: RecordedAnswer) {
    const route = routes.find(({ pattern }) => pattern.test(path));
    const responses = route && paths[route.template][method.toLowerCase()]?.responses;
    // Next itself answers an unknown path or method.
    if (!responses) return undefined;
    const declared = status >= 400 ? components.responses.refusal : responses[status];
    if (!declared) return 'This status is not declared.';
    if (!declared.content && !mediaType) return undefined;
    const content = declared.content?.[mediaType];
    if (!content) return `The media type ${mediaType} is not declared.`;
    if (!content.schema) return undefined;
    if (!validators.has(content))
      validators.set(content, strictValidator(content.schema, components.schemas));
    const { error } = validators.get(content)!.safeParse(JSON.parse(body));
    return error && z.prettifyError(error);
  }

  return (answers: RecordedAnswer[]) =>
    answers.flatMap((answer) => {
      const problem = problemOf(answer);
      return problem ? [`${answer.method} ${answer.path} answered ${answer.status}: ${problem}`] : [];
    });
}
