'use client';

import { createContext, use } from 'react';
import type { RevisionSummary } from '@/lib/services/workspaces/revisions';
import type { DatasetSummary, TrafficSummary } from '@/lib/services/workspaces/workspaces';
import type { Role } from '@/lib/workspace/roles';
import type { DraftStore } from './draft-store';
import type { DraftState } from './kept-drafts';

export interface Workspace extends DraftState {
  readonly id: string;
  readonly name: string;
  readonly role: Role;
  readonly canEdit: boolean;
  /** The newest revision: later than `base` if somebody has saved since the draft began. */
  readonly head: RevisionSummary;
  /** `url` serves the LDIF file's bytes. */
  readonly dataset?: DatasetSummary & { readonly url: string };
  /** `url` serves the digest. */
  readonly traffic?: TrafficSummary & { readonly url: string };
  readonly store: DraftStore;
  /** Reads the name, newest revision, dataset and traffic from the server again. */
  readonly refresh: () => Promise<void>;
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

/** The open workspace. `draft` is what every screen shows and simulates; it is a new object after each edit. */
export function useWorkspace(): Workspace {
  const workspace = use(WorkspaceContext);
  if (!workspace) throw new Error('useWorkspace needs a WorkspaceProvider around it.');
  return workspace;
}
