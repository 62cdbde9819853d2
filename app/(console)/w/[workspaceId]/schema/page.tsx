export { WorkspaceSchemaScreen as default } from '@/components/schema/WorkspaceSchemaScreen';

export const metadata = { title: 'Schema' };
