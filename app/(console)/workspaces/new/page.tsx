export { NewWorkspaceScreen as default } from '@/components/workspaces/NewWorkspaceScreen';

export const metadata = { title: 'New workspace' };
