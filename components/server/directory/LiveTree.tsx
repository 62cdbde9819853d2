import type { ReactNode } from 'react';
import type { DirectoryNode } from '@/lib/ldap/dataset/directory';
import { parentDn } from '@/lib/ldap/dn/normal-dn';
import { limitAmong } from '@/lib/ldap/limits-line';
import { isOutage } from '@/components/api/errors';
import { LimitNotice } from '@/components/shared/connection/LimitNotice';
import { NodeList, type NodeSelection } from '@/components/shared/tree/NodeList';
import { useTreeRows } from '@/components/shared/tree/use-tree-rows';
import { Prose } from '@/components/ui/text/Prose';
import { readableDn } from '@/components/ui/text/readable-dn';
import { MoreRows } from './MoreRows';
import { useLiveDirectory } from './use-live-directory';

export function LiveTree({
  roots,
  ...selection
}: NodeSelection & { roots: readonly DirectoryNode[] }): ReactNode {
  const source = useLiveDirectory();
  const { rows, branches, toggle } = useTreeRows(source, roots, selection.selected);
  const notices = rows.flatMap(({ node, isOpen }) => {
    const branch = isOpen ? branches.get(node.normalDn) : undefined;
    const text =
      branch?.error && !isOutage(branch.error) ? branch.error.message : branch?.listing?.gaps.join(' ');
    return text ? [{ dn: node.dn, text, gaps: branch?.listing?.gaps ?? [] }] : [];
  });
  const gaps = notices.flatMap((notice) => notice.gaps);

  const detail = (node: DirectoryNode): ReactNode => {
    const parent = parentDn(node.normalDn);
    const siblings = branches.get(parent)?.listing;
    if (siblings?.extend && siblings.nodes.at(-1) === node)
      return <MoreRows rows={siblings} queryKey={[...source.key, 'children', parent]} />;
    const own = branches.get(node.normalDn)?.listing;
    return (
      own && (
        <span className="ml-1 text-xs text-faint tabular-nums">
          {own.nodes.length.toLocaleString('en')}
          {(own.hasMore || own.gaps.length > 0) && '+'}
        </span>
      )
    );
  };
  return (
    <>
      <NodeList label="Entries" rows={rows} onToggle={toggle} detail={detail} {...selection} />
      {notices.length > 0 && (
        <LimitNotice limit={limitAmong(gaps)} as={source.directory.as} className="mx-2 mb-2 text-xs">
          {notices.map(({ dn, text }) => (
            <p key={dn}>
              <span className="font-mono">{readableDn(dn)}</span>: <Prose text={text} />
            </p>
          ))}
        </LimitNotice>
      )}
    </>
  );
}
