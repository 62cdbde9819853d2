import type { Statement } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { Document } from './analysis';
import { statementAt } from './cursor';
import { directiveFacts, type Fact } from './documentation';

export interface Inspection {
  readonly name: string;
  readonly usage: string;
  readonly help: string;
  /** The block that the directive stands in. */
  readonly place: string;
  readonly facts: readonly Fact[];
  readonly span: Span;
}

function placeOf({ database, overlay }: Statement): string {
  const block = database ? ['database', database.type, ...database.suffixes].join(' ') : 'global settings';
  return overlay ? `overlay ${overlay.name}, ${block}` : block;
}

/** The directive at the cursor, in plain words. */
export function inspect(document: Document, offset: number): Inspection | undefined {
  const statement = statementAt(document, offset);
  if (!statement?.entry) return undefined;
  const { entry, directive } = statement;
  const { name, usage, help } = entry;
  return { name, usage, help, place: placeOf(statement), facts: directiveFacts(entry), span: directive.span };
}
