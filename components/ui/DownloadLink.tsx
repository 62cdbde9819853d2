import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { buttonClass } from './Button';

interface DownloadLinkProps {
  href: string;
  /** Without it, the server names the file. */
  name?: string;
  children: ReactNode;
}

export function DownloadLink({ href, name = '', children }: DownloadLinkProps): ReactNode {
  return (
    <a href={href} download={name} className={buttonClass()}>
      <Download aria-hidden className="size-3.5" />
      {children}
    </a>
  );
}
