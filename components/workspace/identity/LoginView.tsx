'use client';
import type { ReactNode } from 'react';
import type { Examples } from '@/lib/explore/overview';
import { workspacePath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { ChoiceField } from '@/components/shared/pickers/ChoiceField';
import { TextField } from '@/components/shared/pickers/TextField';
import { toCount } from '@/components/shared/pickers/to-count';
import { Answered } from '@/components/shared/simulation/Answered';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { buttonClass } from '@/components/ui/Button';
import { Segmented } from '@/components/ui/forms/Segmented';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { CheckCommand, VerdictBanner } from '@/components/workspace/questions/AnswerView';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import { useConnection } from '@/components/workspace/questions/use-connection';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { MappingStages } from './MappingStages';

const SOURCES = [
  { value: 'sasl', label: 'SASL login' },
  { value: 'certificate', label: 'Client certificate' },
  { value: 'peer', label: 'Local user' },
] as const;
const MECHANISMS = [
  'DIGEST-MD5',
  'GSSAPI',
  'GSS-SPNEGO',
  'PLAIN',
  'LOGIN',
  'CRAM-MD5',
  'SCRAM-SHA-1',
  'SCRAM-SHA-256',
  'SCRAM-SHA-512',
  'OTP',
  'NTLM',
];
const EXAMPLE_SUBJECT = 'cn=wiki,ou=services,o=Example Ltd';

interface LoginForm {
  login: { mechanism: string; user: string; realm?: string };
  controls: ReactNode;
}

function useLoginForms(examples: Examples): Record<(typeof SOURCES)[number]['value'], LoginForm> {
  const { text } = useUrlParameters();
  const mechanism = text('mechanism', 'DIGEST-MD5');
  const user = text('user', examples.login);
  const realm = text('realm');
  const subject = text('subject', EXAMPLE_SUBJECT);
  const uid = text('uidNumber', '0');
  const gid = text('gidNumber', '0');
  return {
    sasl: {
      login: {
        mechanism: mechanism.value,
        user: user.value || examples.login,
        realm: realm.value || undefined,
      },
      controls: (
        <>
          <ChoiceField
            label="Mechanism"
            choices={[...new Set([...MECHANISMS, mechanism.value])]}
            {...mechanism}
          />
          <TextField label="User name" placeholder={examples.login} {...user} className="flex-1" />
          <TextField label="Realm" placeholder="none" {...realm} className="flex-1" />
        </>
      ),
    },
    certificate: {
      login: { mechanism: 'EXTERNAL', user: subject.value || EXAMPLE_SUBJECT },
      controls: (
        <TextField
          label="The certificate’s subject, as a DN or as openssl prints it"
          placeholder={EXAMPLE_SUBJECT}
          {...subject}
          className="flex-1"
        />
      ),
    },
    peer: {
      login: {
        mechanism: 'EXTERNAL',
        user: `gidNumber=${gid.value || 0}+uidNumber=${uid.value || 0},cn=peercred,cn=external,cn=auth`,
      },
      controls: (
        <>
          <TextField label="User ID" placeholder="0" parse={toCount} {...uid} className="w-32" />
          <TextField label="Group ID" placeholder="0" parse={toCount} {...gid} className="w-32" />
        </>
      ),
    },
  };
}

export function LoginView({ examples }: { examples: Examples }): ReactNode {
  const { id } = useWorkspace();
  const source = useUrlParameters().choice('source', ['sasl', 'certificate', 'peer'], 'sasl');
  const connection = useConnection();
  const { login, controls } = useLoginForms(examples)[source.value];
  const question = { kind: 'identity', ...login, connection } as const;
  const answer = useSimulated('ask', question);
  return (
    <>
      <QuestionForm>
        <div className="w-full">
          <Segmented label="How the client logs in" options={SOURCES} {...source} />
        </div>
        {controls}
      </QuestionForm>
      <Answered query={answer}>
        {(shown) => (
          <>
            <VerdictBanner question={question} answer={shown} />
            <Panel
              title="From the login to the DN"
              actions={
                shown.dn !== undefined && (
                  <Link
                    href={workspacePath(id, 'access', { view: 'tree', as: shown.dn, ...connection })}
                    className={buttonClass('secondary', 'sm')}
                  >
                    What it can access
                  </Link>
                )
              }
            >
              <MappingStages steps={shown.trace ?? []} dn={shown.dn} />
            </Panel>
            <CheckCommand command={shown.command} />
          </>
        )}
      </Answered>
    </>
  );
}
