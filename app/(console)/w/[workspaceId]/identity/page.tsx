export { IdentityScreen as default } from '@/components/workspace/identity/IdentityScreen';

export const metadata = { title: 'Identity' };
