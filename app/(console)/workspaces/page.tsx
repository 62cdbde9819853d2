export { WorkspacesScreen as default } from '@/components/workspace/list/WorkspacesScreen';

export const metadata = { title: 'Workspaces' };
