export { EditorScreen as default } from '@/components/workspace/editor/EditorScreen';

export const metadata = { title: 'Editor' };
