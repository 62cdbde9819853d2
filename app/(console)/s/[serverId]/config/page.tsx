export { ConfigScreen as default } from '@/components/server/config/ConfigScreen';

export const metadata = { title: 'cn=config' };
