export { WorkspaceSchemaScreen as default } from '@/components/workspace/schema/WorkspaceSchemaScreen';

export const metadata = { title: 'Schema' };
