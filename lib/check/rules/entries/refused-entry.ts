import { SLAPD_D_MAIN } from '@/lib/config/load';
import { baseName } from '@/lib/config/source';
import { defineLint } from '../../lint';
import { classFaults } from './class-faults';
import { orderFaults } from './order-faults';

export const refusedEntry = defineLint({
  code: 'refused-entry',
  topic: 'placement',
  title: 'A cn=config entry that slapadd -n0 refuses',
  reason:
    'The console reads entries in any order, and `apply` takes them. `slapadd -n0` reads from the top: a parent comes before its children, a module or schema before its first use, and the frontend and `config` before other databases. A DN must name its parents by the numbers that they get. Each entry needs its object classes, and the attributes that they require. In a change file, a missing class or attribute is an error.',
  check({ config }) {
    const { entries, piece, files } = config;
    // slapd has written a slapd.d itself, and reads it in its own order.
    const isFolder = baseName(files[0]?.path ?? '') === SLAPD_D_MAIN && files.length > 1;
    if (!entries || isFolder || piece === 'data') return [];
    return [...(piece ? [] : orderFaults(config, entries)), ...classFaults(config, entries)];
  },
});
