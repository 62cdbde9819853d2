export { BlockedAccountsScreen as default } from '@/components/server/passwords/BlockedAccountsScreen';

export const metadata = { title: 'Locked and expired accounts' };
