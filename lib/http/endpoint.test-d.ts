// Checked by `tsc`, and never run.
import * as z from 'zod';
import { download } from './answer';
import { endpoint } from './endpoint';

const route = { summary: 'A route', role: 'viewer' } as const;
const answer = z.object({ count: z.int() });
const csv = { download: ['text/csv'] } as const;

endpoint({ ...route, answer, handle: () => Promise.resolve({ count: 1 }) });
endpoint({ ...route, answer: csv, handle: () => Promise.resolve(download('', 'text/csv')) });

// @ts-expect-error -- no declared answer
endpoint({ ...route, handle: () => Promise.resolve() });
// @ts-expect-error -- a field of the wrong type
endpoint({ ...route, answer, handle: () => Promise.resolve({ count: '1' }) });
// @ts-expect-error -- nothing where JSON is declared
endpoint({ ...route, answer, handle: () => Promise.resolve() });
// @ts-expect-error -- JSON where no content is declared
endpoint({ ...route, answer: 'no-content', handle: () => Promise.resolve({ count: 1 }) });
// @ts-expect-error -- another media type
endpoint({ ...route, answer: csv, handle: () => Promise.resolve(download('', 'text/html')) });
