import { Command } from 'cmdk';
import { Layers, MessageCircleQuestion, Plus, Server, ShieldAlert, type LucideIcon } from 'lucide-react';
import { useParams } from 'next/navigation';
import { useState, type ClipboardEvent, type ReactNode } from 'react';
import type { ServerSummary } from '@/lib/services/servers/servers';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { editorPath, paths, serverPath, workspacePath } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { useOpenScreen } from '@/components/shared/connection/use-leave-warning';
import { useReturnFocus } from '@/components/ui/hooks/use-return-focus';
import { THEME_CHOICES } from './AccountMenu';
import { looksLikeMessage, mayBeMessage } from './message-text';
import type { Destination, DestinationGroup } from './navigation';

interface Choice {
  readonly label: string;
  readonly icon: LucideIcon;
  readonly choose: () => void;
}

interface CommandPaletteProps {
  groups: readonly DestinationGroup[];
  workspaces: readonly WorkspaceSummary[];
  servers: readonly ServerSummary[];
  /** Takes a text that the Explain screen is to show. */
  onExplain: (text: string) => void;
  onClose: () => void;
}

const ITEM = 'flex h-8 cursor-pointer items-center gap-2.5 rounded-md px-3 aria-selected:bg-hover';

export function CommandPalette({
  groups,
  workspaces,
  servers,
  onExplain,
  onClose,
}: CommandPaletteProps): ReactNode {
  const { workspaceId } = useParams<{ workspaceId?: string }>();
  const [search, setSearch] = useState('');
  const openScreen = useOpenScreen();
  const { canEdit } = useAccount();
  useReturnFocus();
  const goTo = ({ href, ...rest }: Destination): Choice => ({ ...rest, choose: () => openScreen(href) });
  const explainPath = workspaceId ? workspacePath(workspaceId, 'explain') : paths.explain;
  const views = workspaceId
    ? [
        {
          label: 'Review who can reach what',
          icon: ShieldAlert,
          href: workspacePath(workspaceId, 'access', { view: 'review' }),
        },
      ]
    : [];
  const sections: Record<string, Choice[]> = {
    Screens: [...groups.flatMap((group) => group.destinations), ...views].map(goTo),
    Workspaces: [
      ...workspaces.map(({ id, name }) => ({ label: name, icon: Layers, href: editorPath(id) })),
      ...(canEdit ? [{ label: 'New workspace', icon: Plus, href: paths.newWorkspace }] : []),
    ].map(goTo),
    Servers: servers.map(({ id, name }) =>
      goTo({ label: name, icon: Server, href: serverPath(id, 'directory') }),
    ),
    Help: [goTo({ label: 'Explain an error message', icon: MessageCircleQuestion, href: explainPath })],
    Appearance: THEME_CHOICES,
  };
  const isInName = (text: string): boolean =>
    Object.values(sections).some((choices) => choices.some(({ label }) => label.includes(text.trim())));
  const explain = (text: string): void => {
    onClose();
    onExplain(text);
    openScreen(explainPath);
  };
  // The field would drop the line breaks.
  const onPaste = (event: ClipboardEvent): void => {
    const text = event.clipboardData.getData('text');
    if (!looksLikeMessage(text) || isInName(text)) return;
    event.preventDefault();
    explain(text);
  };
  return (
    <Command.Dialog
      open
      loop
      label="Go to"
      vimBindings={false}
      onOpenChange={onClose}
      overlayClassName="fixed inset-0 z-40 bg-scrim"
      contentClassName="fixed inset-x-4 top-[14vh] z-50 mx-auto max-w-lg overflow-hidden rounded-xl border bg-raised shadow-2xl"
    >
      <Command.Input
        value={search}
        onValueChange={setSearch}
        onPaste={onPaste}
        placeholder="Go to a screen, a workspace or a server, or paste an error message…"
        className="h-11 w-full border-b px-4 outline-none placeholder:text-faint"
      />
      <Command.List className="max-h-96 overflow-auto p-1">
        <Command.Empty className="p-6 text-center text-muted">Nothing has that name.</Command.Empty>
        {Object.entries(sections)
          .filter(([, choices]) => choices.length > 0)
          .map(([heading, choices]) => (
            <Command.Group
              key={heading}
              heading={<div className="px-3 py-1.5 text-xs text-faint">{heading}</div>}
            >
              {choices.map(({ label, icon: Icon, choose }, index) => (
                <Command.Item
                  key={index}
                  // Two workspaces may share a name.
                  value={`${label} ${heading.slice(0, 2)}${index}`}
                  onSelect={() => {
                    onClose();
                    choose();
                  }}
                  className={ITEM}
                >
                  <Icon aria-hidden className="size-4 shrink-0 text-muted" />
                  <span className="truncate">{label}</span>
                </Command.Item>
              ))}
            </Command.Group>
          ))}
        {mayBeMessage(search) && (
          <Command.Item forceMount value="explain" onSelect={() => explain(search)} className={ITEM}>
            <MessageCircleQuestion aria-hidden className="size-4 shrink-0 text-muted" />
            Explain this as an error message
          </Command.Item>
        )}
      </Command.List>
    </Command.Dialog>
  );
}
