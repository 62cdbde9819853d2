import { lastSetting } from '@/lib/config/model/settings';
import { defineLint } from '../../lint';
import { addSettingFix } from './add-setting';

export const defaultMdbSize = defineLint({
  code: 'default-mdb-size',
  topic: 'operation',
  title: 'An mdb database limited to 10 MB',
  reason:
    'Without `maxsize`, an mdb database is full at 10 MB. The size only reserves address space, so it can be generous.',
  check: ({ config }) =>
    config.databases
      .filter(
        (database) => database.type === 'mdb' && !database.isPartial && !lastSetting(database, 'maxsize'),
      )
      .map((database) => ({
        span: database.span,
        message: 'Without maxsize this database is full at 10 MB, and then every write fails.',
        fixes: addSettingFix(config, database, 'maxsize', 'olcDbMaxSize', '1073741824'),
      })),
});
