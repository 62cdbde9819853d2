// Writes the JSON Schema of expectations.yaml. Run it, and then Prettier, after a change to the format.
import { writeFileSync } from 'node:fs';
import { jsonSchema } from '@/lib/analysis/expectations/format';

writeFileSync('public/expectations.schema.json', `${JSON.stringify(jsonSchema(), null, 2)}\n`);
