import { headers } from 'next/headers';
import { cache } from 'react';
import type { Caller, Visitor } from '@/lib/services/auth/caller';
import { identifySession } from '@/lib/services/auth/sessions';
import { visitorOf } from './current-context';

/** The visitor who requested the page that is being rendered. */
export async function currentVisitor(): Promise<Visitor> {
  return visitorOf(await headers());
}

export const currentCaller = cache(async (): Promise<Caller | undefined> =>
  identifySession(await currentVisitor(), await headers()),
);
