import { settingsOf } from '@/lib/config/model/settings';
import { defineLint } from '../../lint';
import { addSettingFix } from './add-setting';
import { logDatabaseOf } from './log-database';

export const syncprovIndex = defineLint({
  code: 'syncprov-index',
  topic: 'operation',
  title: 'A provider without the indexes that replication uses',
  reason:
    'A provider looks entries up by `entryCSN` and `entryUUID`. Without `eq` indexes, it reads the whole database for each replica.',
  check({ config }) {
    const logs = new Set(
      config.databases.flatMap(({ overlays }) => overlays.map((overlay) => logDatabaseOf(config, overlay))),
    );
    return config.databases.flatMap((database) => {
      const provider = database.overlays.find(({ name }) => name === 'syncprov');
      if (!provider || database.isPartial || !/^(mdb|bdb|hdb|wt)$/.test(database.type)) return [];
      const indexed = settingsOf(database, 'index').flatMap(({ value }) =>
        value.kinds.includes('eq') ? value.attributes : [],
      );
      // A log is searched by entryCSN alone.
      const needed = logs.has(database) ? ['entryCSN'] : ['entryCSN', 'entryUUID'];
      const missing = needed.filter((name) => !indexed.some(({ type }) => type.name === name));
      if (missing.length === 0) return [];
      const message = `Without an eq index on ${missing.join(' and ')}, each replica that connects makes slapd read the whole database.`;
      return {
        span: provider.span,
        message,
        fixes: addSettingFix(config, database, 'index', 'olcDbIndex', `${missing.join(',')} eq`),
      };
    });
  },
});
