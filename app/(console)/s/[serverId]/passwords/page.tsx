export { BlockedAccountsScreen as default } from '@/components/servers/BlockedAccountsScreen';

export const metadata = { title: 'Locked and expired accounts' };
