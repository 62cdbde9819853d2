// Checked by `tsc`, and never run.
import { expectTypeOf } from 'vitest';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { apiUrl, callApi } from './client';

const params = { workspaceId: 'w' };
const server = { serverId: 's' };

expectTypeOf(await callApi('GET', '/workspaces/{workspaceId}', { params })).toEqualTypeOf<WorkspaceSummary>();
expectTypeOf(callApi('DELETE', '/session')).toEqualTypeOf<Promise<void>>();
await callApi('PATCH', '/workspaces/{workspaceId}', { params, body: { name: 'n' } });
await callApi('GET', '/servers/{serverId}/entries', { params: server, query: { limit: 1 } });

// @ts-expect-error -- an unknown path
await callApi('GET', '/workspace');
// @ts-expect-error -- a method that the path lacks
await callApi('DELETE', '/workspaces');
// @ts-expect-error -- a missing path parameter
await callApi('GET', '/workspaces/{workspaceId}');
// @ts-expect-error -- a wrong path parameter
await callApi('GET', '/workspaces/{workspaceId}', { params: server });
// @ts-expect-error -- a missing query parameter
await callApi('GET', '/servers/{serverId}/entry', { params: server });
// @ts-expect-error -- an unknown query parameter
await callApi('GET', '/servers/{serverId}/entries', { params: server, query: { limit: 1, limt: 1 } });
// @ts-expect-error -- a query parameter of the wrong type
await callApi('GET', '/servers/{serverId}/entries', { params: server, query: { limit: 'all' } });
// @ts-expect-error -- a missing body
await callApi('POST', '/workspaces/{workspaceId}/sandboxes', { params });
// @ts-expect-error -- an unknown body field
await callApi('PATCH', '/workspaces/{workspaceId}', { params, body: { name: 'n', title: 'n' } });
// @ts-expect-error -- a body field of the wrong type
await callApi('PATCH', '/workspaces/{workspaceId}', { params, body: { name: 1 } });
// @ts-expect-error -- a body for a route that takes none
await callApi('POST', '/workspaces/sample', { body: {} });
// @ts-expect-error -- JSON for an upload
await callApi('POST', '/workspaces/import', { body: {} });
// @ts-expect-error -- a download read as JSON
await callApi('GET', '/workspaces/{workspaceId}/export', { params });
// @ts-expect-error -- a link with a wrong query parameter
apiUrl('GET', '/audit-events/export', { query: { format: 'xml' } });
