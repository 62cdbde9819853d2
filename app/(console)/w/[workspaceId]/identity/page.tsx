export { IdentityScreen as default } from '@/components/identity/IdentityScreen';

export const metadata = { title: 'Identity' };
