import { lastSetting } from '@/lib/config/model/settings';
import { defineLint } from '../../lint';

export const abortsOnWrite = defineLint({
  code: 'aborts-on-write',
  topic: 'operation',
  title: 'A setting with which slapd aborts after a write',
  reason:
    'With `ppolicy_disable_write` on an mdb database, slapd starts, and aborts soon after the next change to an entry.',
  check: ({ config }) =>
    config.databases
      .flatMap(({ type, overlays }) => (type === 'mdb' ? overlays : []))
      .flatMap((overlay) => {
        const setting = lastSetting(overlay, 'ppolicy_disable_write');
        if (setting?.value !== true) return [];
        const message = 'With this, slapd aborts soon after the next change to an entry of this database.';
        return { span: setting.directive.keyword.span, message };
      }),
});
