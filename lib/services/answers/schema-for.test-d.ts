// Checked by `tsc`, and never run.
import * as z from 'zod';
import { schemaFor } from './schema-for';

interface Leaf {
  readonly kind: 'a' | 'b';
  readonly note?: string;
}

interface Nested {
  readonly outer: readonly { readonly middle: readonly { readonly inner: readonly Leaf[] }[] }[];
}

const leaf = z.object({ kind: z.enum(['a', 'b']), note: z.string().optional() });
const list = <Name extends string, Item extends z.ZodType>(name: Name, item: Item) =>
  z.record(z.literal(name), z.array(item));
const nested = <Item extends z.ZodType>(item: Item) => list('outer', list('middle', list('inner', item)));

schemaFor<Leaf>('Leaf')(leaf);
schemaFor<Nested>('Nested')(nested(leaf));

// @ts-expect-error -- the schema lacks an optional field
schemaFor<Leaf>('Leaf')(leaf.omit({ note: true }));
// @ts-expect-error -- the type lacks an optional field
schemaFor<Leaf>('Leaf')(leaf.extend({ extra: z.string().optional() }));
// @ts-expect-error -- the schema requires an optional field
schemaFor<Leaf>('Leaf')(leaf.required());
// @ts-expect-error -- the schema lacks a member of a union
schemaFor<Leaf>('Leaf')(leaf.extend({ kind: z.literal('a') }));
// @ts-expect-error -- the schema is wider than the type
schemaFor<Leaf>('Leaf')(leaf.extend({ kind: z.string() }));
// @ts-expect-error -- the difference is deep inside
schemaFor<Nested>('Nested')(nested(leaf.omit({ note: true })));
// @ts-expect-error -- a member of a union lacks a field that another member has
schemaFor<Leaf | (Nested & Pick<Leaf, 'note'>)>('Union')(z.union([leaf, nested(leaf)]));
