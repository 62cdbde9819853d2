import type { ReactNode } from 'react';
import type { OutlineElement } from '@/lib/ldap/schema/outline';
import { Badge } from '@/components/ui/Badge';
import { CopyButton } from '@/components/ui/CopyButton';
import { KIND_NAMES, type OpenElement } from './kinds';

export function ElementView({
  element,
  onOpen,
}: {
  element: OutlineElement;
  onOpen: OpenElement;
}): ReactNode {
  const { name, aliases, oid, description, traits, relations } = element;
  return (
    <article aria-label={name} className="min-w-0 flex-1 overflow-auto p-5">
      <div className="flex flex-wrap items-center gap-2">
        <h2 className="font-mono text-base font-semibold wrap-anywhere">{name}</h2>
        <Badge tone="accent">{KIND_NAMES[element.kind]}</Badge>
        {traits.map((trait) => (
          <Badge key={trait}>{trait}</Badge>
        ))}
      </div>
      <div className="flex items-center gap-1 text-xs text-muted">
        <span className="font-mono">{oid}</span>
        <CopyButton label="Copy the OID" text={oid} />
        {aliases.length > 0 && <span>Also called {aliases.join(', ')}</span>}
      </div>
      {description && <p className="wrap-anywhere">{description}</p>}
      <dl className="mt-3 max-w-5xl">
        {relations.map(({ title, kind, names }) => (
          <div key={title} className="grid gap-x-4 gap-y-1 border-t py-2 xl:grid-cols-[15rem_1fr]">
            <dt className="text-muted wrap-anywhere">{title}</dt>
            <dd className="flex flex-wrap content-start gap-1">
              {names.map((target) => (
                <button
                  key={target}
                  type="button"
                  onClick={() => onOpen(kind, target)}
                  className="rounded border px-1.5 py-0.5 font-mono text-xs text-accent hover:bg-accent-soft"
                >
                  {target}
                </button>
              ))}
            </dd>
          </div>
        ))}
      </dl>
    </article>
  );
}
