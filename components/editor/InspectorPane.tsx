import type { ReactNode } from 'react';
import { useLanguage } from '../language/use-language';
import { Pane } from '../ui/Panel';
import type { Cursor } from './editor-session';

export function InspectorPane({ cursor: { path, position } }: { cursor: Cursor }): ReactNode {
  const { data } = useLanguage(['inspect', path, position], (language) => language.inspect(path, position));
  return (
    <Pane title="Inspector" className="w-64 shrink-0 border-l bg-canvas 2xl:w-96">
      <div className="px-3">{data?.help}</div>
    </Pane>
  );
}
