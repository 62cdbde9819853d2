import { toast } from 'sonner';
import type { Revision } from '@/lib/services/workspaces/revisions';
import { isSameSnapshot, type Snapshot } from '@/lib/workspace/snapshot';
import { dropDraft, keepDraft, keyOf, readKeptDraft, type DraftPlace, type DraftState } from './kept-drafts';

function stateOf(base: Revision, { mainPath, release, files }: Snapshot): DraftState {
  const draft = { mainPath, release, files };
  return { base, draft, isDirty: !isSameSnapshot(base, draft) };
}

/**
 * One account's unsaved work on one workspace. It is kept in the browser, so it survives a reload and a server
 * that is down, and all tabs share it, so that none overwrites another's.
 */
export class DraftStore {
  private readonly listeners = new Set<() => void>();
  private otherTabs?: BroadcastChannel;
  private written: DraftState;
  private isWriting = false;
  /** What a save sent, if its answer was lost. It may have become the next revision. */
  unanswered?: Snapshot;
  /** Kept with the draft, which may outlive the workspace. */
  private workspaceName?: string;

  private constructor(
    readonly place: DraftPlace,
    private state: DraftState,
  ) {
    this.written = state;
  }

  static async open(
    place: DraftPlace,
    head: number,
    readRevision: (number: number) => Promise<Revision>,
  ): Promise<DraftStore> {
    const kept = await readKeptDraft(place);
    if (!kept) {
      const newest = await readRevision(head);
      return new DraftStore(place, stateOf(newest, newest));
    }
    const store = new DraftStore(place, stateOf(kept.base, kept.draft));
    const real = place.isMasked ? undefined : await readRevision(kept.base.number).catch(() => undefined);
    if (real?.createdAt === kept.base.createdAt && !isSameSnapshot(real, kept.base))
      store.rebase(real, (await import('./repair-draft')).repairDraft(kept, real));
    return store;
  }

  nameWorkspace(name: string): void {
    this.workspaceName = name;
  }

  readonly current = (): DraftState => this.state;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Returns the function that stops it. */
  followOtherTabs(): () => void {
    const channel = (this.otherTabs = new BroadcastChannel(keyOf(this.place)));
    channel.onmessage = ({ data }: MessageEvent<DraftState>) => this.show((this.written = data));
    return () => {
      this.otherTabs = undefined;
      channel.close();
    };
  }

  edit(change: (draft: Snapshot) => Snapshot): void {
    this.rebase(this.state.base, change(this.state.draft));
  }

  /** Without a draft, this drops all unsaved changes. */
  rebase(base: Revision, draft: Snapshot = base): void {
    this.show(stateOf(base, draft));
    void this.persist();
  }

  private show(state: DraftState): void {
    this.state = state;
    for (const listener of this.listeners) listener();
  }

  /** One write at a time, always of the newest state, so fast typing builds no queue. */
  private async persist(): Promise<void> {
    if (this.isWriting) return;
    this.isWriting = true;
    while (this.written !== this.state) {
      const state = (this.written = this.state);
      this.otherTabs?.postMessage(state);
      const { place, workspaceName } = this;
      await (state.isDirty ? keepDraft({ ...state, place, workspaceName }) : dropDraft(place)).catch(() =>
        toast.error('This browser cannot store your draft. Save or download it before you leave.', {
          id: keyOf(place),
        }),
      );
    }
    this.isWriting = false;
  }
}
