import { endpoint } from '@/lib/http/endpoint';
import { describeApi, openApiDocumentSchema } from '@/lib/http/openapi';
import { BASE_PATH } from '@/components/paths';
import { loadRoutes } from '../../routes';

export const GET = endpoint({
  summary: 'Describe this API in OpenAPI 3.1',
  role: 'viewer',
  answer: openApiDocumentSchema,
  handle: async () => describeApi(await loadRoutes(), BASE_PATH),
});
