import type { ReactNode } from 'react';
import { CopyButton } from '@/components/ui/CopyButton';
import { Panel } from '@/components/ui/layout/Panel';
import { Prose } from '@/components/ui/text/Prose';

const EXAMPLE_DN = 'cn=admin,dc=example,dc=com';

function Snippet({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <div className="min-w-0 rounded-md border bg-canvas">
      <div className="flex items-center justify-between border-b pl-3 text-xs text-muted">
        {label} <CopyButton label={`Copy: ${label}`} text={`${text}\n`} />
      </div>
      <pre tabIndex={0} className="overflow-x-auto p-3 text-xs">
        {text}
      </pre>
    </div>
  );
}

/**
 * `boundAs` is empty for anonymous. The advice then uses an example DN, since anonymous should not read the
 * monitor.
 */
export function MonitorSetup({
  state,
  boundAs,
}: {
  state: 'missing' | 'denied';
  boundAs: string;
}): ReactNode {
  const rule = (dn: string): string => `to dn.subtree="cn=Monitor"\n  by dn.exact="${dn}" read\n  by * break`;
  const dn = boundAs || EXAMPLE_DN;
  // A backslash must be doubled in slapd.conf, but not in cn=config.
  const directive = `access ${rule(dn.replaceAll('\\', '\\\\'))}`;
  const bindAdvice = boundAs ? '' : ' Put a real DN in place of the example, and bind as it.';
  if (state === 'denied')
    return (
      <Panel title="This bind may not read the monitor">
        <p className="mb-3">
          <Prose
            text={`Put this rule first in the monitor database: in \`slapd.conf\` after \`database monitor\`, or as its first \`olcAccess\`.${bindAdvice}`}
          />
        </p>
        <div className="grid gap-3 lg:grid-cols-2">
          <Snippet label="slapd.conf" text={directive} />
          <Snippet label="cn=config" text={`olcAccess: {0}${rule(dn)}`} />
        </div>
      </Panel>
    );
  return (
    <Panel title="This server has no monitor database">
      <p className="mb-3">
        <Prose
          text={`Add one, and this screen fills by itself. The figures of mdb and of replication appear after the next restart. OpenLDAP 2.4 may need \`moduleload back_monitor\` before its first database, or that \`olcModuleLoad\`.${bindAdvice}`}
        />
      </p>
      <div className="grid gap-3 lg:grid-cols-2">
        <Snippet label="At the end of slapd.conf, then restart" text={`database monitor\n${directive}`} />
        <Snippet
          label="For cn=config, with ldapadd"
          text={`dn: olcDatabase=monitor,cn=config\nobjectClass: olcDatabaseConfig\nolcDatabase: monitor\nolcAccess: ${rule(dn)}`}
        />
      </div>
    </Panel>
  );
}
