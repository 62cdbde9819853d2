import { del, get, set } from 'idb-keyval';
import { toast } from 'sonner';
import type { Revision } from '@/lib/services/workspaces/revisions';
import { isSameSnapshot, type Snapshot } from '@/lib/workspace/snapshot';

export interface DraftState {
  /** The revision that the draft started from. */
  readonly base: Revision;
  readonly draft: Snapshot;
  readonly isDirty: boolean;
}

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

  private constructor(
    private readonly key: string,
    private state: DraftState,
  ) {
    this.written = state;
  }

  static async open(key: string, head: Revision): Promise<DraftStore> {
    const kept = await get<DraftState>(key).catch(() => undefined);
    return new DraftStore(key, kept ?? stateOf(head, head));
  }

  readonly current = (): DraftState => this.state;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Returns the function that stops it. */
  followOtherTabs(): () => void {
    const channel = (this.otherTabs = new BroadcastChannel(this.key));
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
      await (state.isDirty ? set(this.key, state) : del(this.key)).catch(() =>
        toast.error('This browser cannot store your draft. Save or download it before you leave.', {
          id: this.key,
        }),
      );
    }
    this.isWriting = false;
  }
}
