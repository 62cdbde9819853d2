export { EditorScreen as default } from '@/components/editor/EditorScreen';

export const metadata = { title: 'Editor' };
