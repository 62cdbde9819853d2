import { expose } from 'comlink';
import { draftAsChangeFile, pasteChange } from '@/lib/plan/changes/draft-changes';

const changes = { pasteChange, draftAsChangeFile };

export type Changes = typeof changes;

expose(changes);
