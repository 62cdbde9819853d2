export { AccountsScreen as default } from '@/components/accounts/AccountsScreen';

export const metadata = { title: 'Accounts' };
