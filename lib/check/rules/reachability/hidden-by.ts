import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { Finding } from '../../lint';
import { lineName } from '../access-rules';

/** A finding on a line that an earlier one hides. `message` gets the earlier line's name, such as "line 12". */
export function hiddenBy(
  config: Config,
  span: Span,
  earlier: Span,
  message: (line: string) => string,
): Finding {
  return {
    span,
    message: message(lineName(config, earlier, span)),
    related: [{ span: earlier, message: 'This comes first.' }],
  };
}
