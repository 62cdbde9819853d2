import type { ServerInput } from '@/lib/services/servers/input';

export const BLANK_SERVER: ServerInput = {
  name: '',
  url: '',
  startTls: true,
  ca: '',
  timeoutSeconds: 15,
  readOnly: false,
  bind: { kind: 'simple', dn: '', password: '' },
  configBind: null,
  bindRole: 'admin',
  workspaceId: null,
};
