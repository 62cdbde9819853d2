import { AppWindow, File, Folder, Globe, Mail, User, Users, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DirectoryNode } from '@/lib/ldap/dataset/directory';

const ICONS: readonly (readonly [RegExp, LucideIcon])[] = [
  [/^(dcObject|domain|organization)$/i, Globe],
  [/^(organizationalUnit|container)$/i, Folder],
  [/person$|^(posixAccount|user)$/i, User],
  [/group/i, Users],
  [/^(applicationProcess|simpleSecurityObject|account|device)$/i, AppWindow],
  [/mail|amavis/i, Mail],
];

export function EntryIcon({ node }: { node: DirectoryNode }): ReactNode {
  const known = ICONS.find(([pattern]) => node.objectClasses.some((name) => pattern.test(name)));
  const Icon = known?.[1] ?? (node.hasChildren ? Folder : File);
  return <Icon aria-hidden className="size-3.5 shrink-0 text-faint" />;
}
