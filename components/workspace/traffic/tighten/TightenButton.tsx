'use client';
import { Shrink } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { TrafficClient } from '@/lib/traffic/digest-schema';
import { Button } from '@/components/ui/Button';
import { Dialog } from '@/components/ui/Dialog';
import { Proposal } from './Proposal';

export function TightenButton({ client: { type, name, dn } }: { client: TrafficClient }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <Button icon={Shrink} title="Give it just what it uses" onClick={() => setOpen(true)}>
        Tighten
      </Button>
      {isOpen && (
        <Dialog
          wide
          title={`Tighten ${type === 'anonymous' ? 'anonymous, from every address' : name}`}
          description="Rules that give it just what it uses, for the same kinds of request with any values."
          onClose={close}
        >
          <Proposal input={{ as: dn }} onClose={close} />
        </Dialog>
      )}
    </>
  );
}
