import type { SimulatedDatabase } from '../simulated-server';
import { Unknown } from '../truth';
import type { Operation } from './operation';

/** Ends the operation as undetermined unless the database keeps its entries itself. */
export function requireStoringBackend(operation: Operation, database: SimulatedDatabase): void {
  if (!database.keepsEntries)
    operation.requireKnown(new Unknown(`What ${database.label} answers is not modelled.`));
}
