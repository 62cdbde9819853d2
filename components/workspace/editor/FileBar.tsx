import { BookOpen, KeyRound, PanelRight, WandSparkles } from 'lucide-react';
import dynamic from 'next/dynamic';
import { useState, type ReactNode } from 'react';
import { AMAVIS_FILE } from '@/lib/amavis/settings/settings';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import type { SourceFile } from '@/lib/config/source';
import { lineEndsOf } from '@/lib/workspace/line-ends';
import { Badge } from '@/components/ui/Badge';
import { Button, IconButton } from '@/components/ui/Button';
import { Menu, MenuItem } from '@/components/ui/Menu';
import { useLanguage } from '@/components/workspace/language/use-language';
import type { Cursor, EditorSession } from './editor-session';

// It needs the large table of each release's modules, so it loads only when it opens.
const RootPasswordDialog = dynamic(async () => (await import('./RootPasswordDialog')).RootPasswordDialog, {
  ssr: false,
});

function RecipeItems({
  cursor: { path, position },
  session,
}: {
  cursor: Cursor;
  session: EditorSession;
}): ReactNode {
  const { data } = useLanguage(['recipes', path, position.line], (language) =>
    language.recipes(path, position),
  );
  // The menu gives the focus back to its button as it closes, and the snippet must come after that.
  const insert = (snippet: string): unknown =>
    setTimeout(() => session.insertSnippet(snippet, (data?.line ?? 0) + 1), 50);
  return data?.recipes.map(({ title, snippet }) => (
    <MenuItem key={title} onSelect={() => insert(snippet)}>
      {title}
    </MenuItem>
  ));
}

interface FileBarProps {
  file: SourceFile;
  cursor: Cursor;
  session?: EditorSession;
  isInspecting: boolean;
  onToggleInspector: () => void;
}

export function FileBar({ file, cursor, session, isInspecting, onToggleInspector }: FileBarProps): ReactNode {
  const [isHashing, setHashing] = useState(false);
  const { data: about } = useLanguage(['about', file.path], (language) => language.aboutFile(file.path));
  const lineEnds = lineEndsOf(file.text);
  const isConfig = file.path !== EXPECTATIONS_FILE && file.path !== AMAVIS_FILE;
  return (
    <div className="flex h-9 shrink-0 items-center gap-1 border-b pr-1.5 pl-3">
      <div className="flex min-w-0 flex-1 items-center gap-2 overflow-hidden">
        <span className="truncate font-mono text-xs">{file.path}</span>
        {file.encoding !== 'utf-8' && <Badge>{file.encoding}</Badge>}
        {lineEnds !== 'LF' && <Badge>{lineEnds === 'mixed' ? 'mixed line ends' : lineEnds}</Badge>}
        {isConfig && about?.isRead === false && <Badge tone="warn">Not included, so not checked</Badge>}
      </div>
      {session && isConfig && about?.isLdif === false && (
        <>
          <Menu
            trigger={
              <Button size="sm" variant="ghost" icon={BookOpen}>
                Recipes
              </Button>
            }
          >
            <RecipeItems cursor={cursor} session={session} />
          </Menu>
          <Button
            size="sm"
            variant="ghost"
            icon={WandSparkles}
            onClick={() => session.run('editor.action.formatDocument')}
          >
            Format
          </Button>
        </>
      )}
      <IconButton
        icon={KeyRound}
        label="Set a root password"
        disabled={!session}
        onClick={() => setHashing(true)}
      />
      <IconButton
        icon={PanelRight}
        label="Show the inspector"
        aria-pressed={isInspecting}
        onClick={onToggleInspector}
      />
      {isHashing && session && <RootPasswordDialog session={session} onClose={() => setHashing(false)} />}
    </div>
  );
}
