export { ServerSchemaScreen as default } from '@/components/server/schema/ServerSchemaScreen';

export const metadata = { title: 'Live schema' };
