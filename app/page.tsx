import { redirect } from 'next/navigation';
import { currentCaller } from '@/lib/http/current-caller';
import { listWorkspaces } from '@/lib/services/workspaces/workspaces';
import { editorPath, paths } from '@/components/paths';

export default async function Home(): Promise<never> {
  const caller = await currentCaller();
  if (!caller) redirect(paths.signIn);
  const [latest] = await listWorkspaces(caller);
  redirect(latest ? editorPath(latest.id) : paths.workspaces);
}
