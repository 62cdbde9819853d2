import { clsx } from 'clsx';
import { BookOpen, Box, Database, Layers, Puzzle, Settings, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TreeNode } from '@/lib/plan/types';

const ICONS: Record<TreeNode['kind'], LucideIcon> = {
  global: Settings,
  modules: Puzzle,
  schema: BookOpen,
  backend: Box,
  database: Database,
  overlay: Layers,
  other: Box,
};

interface ConfigTreeProps {
  node: TreeNode;
  chosenDn: string;
  onChoose: (dn: string) => void;
}

function Branch({ node, depth, ...choice }: ConfigTreeProps & { depth: number }): ReactNode {
  const Icon = ICONS[node.kind];
  const isChosen = node.dn === choice.chosenDn;
  return (
    <li>
      <button
        type="button"
        title={node.dn}
        aria-current={isChosen}
        onClick={() => choice.onChoose(node.dn)}
        style={{ paddingLeft: `${0.75 + depth}rem` }}
        className={clsx(
          'flex h-7 w-full items-center gap-2 pr-2',
          isChosen ? 'bg-accent-soft font-medium text-accent' : 'hover:bg-hover',
        )}
      >
        <Icon aria-hidden className={clsx('size-3.5 shrink-0', !isChosen && 'text-muted')} />
        <span className="truncate">{node.title}</span>
      </button>
      {node.children.length > 0 && (
        <ul>
          {node.children.map((child) => (
            <Branch key={child.dn} node={child} depth={depth + 1} {...choice} />
          ))}
        </ul>
      )}
    </li>
  );
}

export function ConfigTree(props: ConfigTreeProps): ReactNode {
  return (
    <ul>
      <Branch {...props} depth={0} />
    </ul>
  );
}
