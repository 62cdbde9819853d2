'use client';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { resultName } from '@/lib/simulator/operations/result-codes';
import { describeShape, errorsOf, sampledCount } from '@/lib/traffic/describe';
import type { RequestShape, Sample, TrafficClient } from '@/lib/traffic/digest-schema';
import { describeOutcome } from '@/components/shared/impact/ReplayView';
import { AskLink } from '@/components/shared/simulation/AskLink';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Badge } from '@/components/ui/Badge';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { FirstOf } from '@/components/ui/layout/FirstOf';
import { Panel } from '@/components/ui/layout/Panel';
import { formatCount } from '@/components/ui/text/figures';
import { Prose } from '@/components/ui/text/Prose';
import { readableDn } from '@/components/ui/text/readable-dn';
import { formatSeconds } from '../sentences';
import { figuresOf } from './client-figures';

const SHAPES_AT_FIRST = 25;
const SAMPLES_AT_FIRST = 5;
const ROW = 'w-full px-3 py-2';

interface ShapeProps {
  client: TrafficClient;
  shape: RequestShape;
  position: number;
}

function Detail({ label, children }: { label: string; children: string }): ReactNode {
  return (
    <span className="min-w-0 wrap-anywhere">
      {label} <code className="text-ink">{children}</code>
    </span>
  );
}

function ShapeSummary({ shape }: { shape: RequestShape }): ReactNode {
  const { kind, target, scope, attributes, count, entries } = shape;
  const { mean, slowest } = figuresOf([shape]);
  const isSearch = kind === 'search';
  return (
    <span className="flex min-w-0 flex-1 flex-col gap-0.5">
      <span className="flex flex-wrap items-center gap-x-2 gap-y-0.5">
        <span className="min-w-0 wrap-anywhere">
          <Prose text={describeShape(shape, count)} />
        </span>
        {errorsOf(shape).map((error) => (
          <Badge key={error.code} tone="danger">
            {formatCount(error.count)} {resultName(error.code)}
          </Badge>
        ))}
        {mean !== undefined && (
          <span className="sm:ml-auto text-xs text-muted tabular-nums">
            mean {formatSeconds(mean)}, slowest {formatSeconds(slowest)}
          </span>
        )}
      </span>
      {isSearch && (
        <span className="flex flex-wrap gap-x-4 text-xs leading-5 text-muted">
          <Detail label="base">{readableDn(target) || '""'}</Detail>
          {scope && <Detail label="scope">{scope}</Detail>}
          <Detail label="attributes">{attributes.join(' ') || '*'}</Detail>
          <span>{countOf(entries, 'entry', 'entries')} returned</span>
        </span>
      )}
    </span>
  );
}

function SampleRow({
  client,
  shape,
  position,
  sample,
  index,
}: ShapeProps & { sample: Sample; index: number }): ReactNode {
  const { count, dn, filter, result, entries, as, connection } = sample;
  const { data: question, error } = useSimulated('trafficQuestion', {
    clientId: client.id,
    shape: position,
    sample: index,
  });
  const facts = [
    result === undefined ? 'no result logged' : describeOutcome({ result, entries }),
    countOf(count, 'time'),
    filter !== undefined && dn !== shape.target && `under ${readableDn(dn)}`,
    as && client.type !== 'account' && shape.kind !== 'bind' && `as ${readableDn(as)}`,
    connection.address && `from ${connection.address}`,
    !!connection.tlsSsf && 'over TLS',
  ];
  return (
    <li className="flex min-h-8 items-center gap-3 py-1 text-xs">
      <div className="flex min-w-0 flex-1 flex-wrap gap-x-3 wrap-anywhere">
        <code className="empty:hidden">{filter ?? readableDn(dn)}</code>
        <span className="text-muted">{facts.filter(Boolean).join(' · ')}</span>
      </div>
      {question && <AskLink question={question} />}
      {question === null && shape.kind !== 'extended' && (
        <span className="text-muted">The log lacks too much to ask it</span>
      )}
      {question === undefined && <span className="max-w-64 text-muted">{error?.message ?? 'Loading…'}</span>}
    </li>
  );
}

function Samples(props: ShapeProps): ReactNode {
  const { samples, count } = props.shape;
  const kept = sampledCount(props.shape);
  return (
    <div className="border-t bg-canvas pr-3 pl-8">
      <FirstOf items={samples} count={SAMPLES_AT_FIRST} className="-ml-3">
        {(shown) => (
          <ul aria-label="Logged values" className="divide-y">
            {shown.map((sample, index) => (
              <SampleRow key={index} {...props} sample={sample} index={index} />
            ))}
          </ul>
        )}
      </FirstOf>
      {kept < count && (
        <p className="pb-2 text-xs text-muted">
          The traffic keeps the values of {formatCount(kept)} of these {formatCount(count)} requests.
        </p>
      )}
    </div>
  );
}

export function ShapeList({ client }: { client: TrafficClient }): ReactNode {
  return (
    <Panel title="What it asks" description="The most frequent first" flush className="overflow-hidden">
      <FirstOf items={client.shapes} count={SHAPES_AT_FIRST} className="border-t">
        {(shown) => (
          <ol className="divide-y">
            {shown.map((shape, position) => (
              <li key={position}>
                {shape.samples.length > 0 ? (
                  <Disclosure summary={<ShapeSummary shape={shape} />} className={`${ROW} hover:bg-hover`}>
                    <Samples client={client} shape={shape} position={position} />
                  </Disclosure>
                ) : (
                  <div className={ROW}>
                    <ShapeSummary shape={shape} />
                  </div>
                )}
              </li>
            ))}
          </ol>
        )}
      </FirstOf>
    </Panel>
  );
}
