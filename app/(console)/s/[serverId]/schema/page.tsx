export { ServerSchemaScreen as default } from '@/components/schema/ServerSchemaScreen';

export const metadata = { title: 'Live schema' };
