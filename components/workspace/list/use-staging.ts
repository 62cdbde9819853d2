import { useState } from 'react';
import { guessMainPath } from '@/lib/workspace/uploaded-files';
import { readPickedFiles, type PickedFiles } from '@/components/workspace/files/pick-files';

export interface Staging extends PickedFiles {
  readonly mainPath?: string;
  readonly dataset?: File;
  readonly add: (chosen: File[]) => void;
  readonly remove: (path: string) => void;
  readonly chooseMain: (path: string) => void;
}

/** The files of a workspace that does not exist yet. A newly picked file replaces one with the same name. */
export function useStaging(): Staging {
  const [picked, setPicked] = useState<PickedFiles>({ files: [], datasets: [], problems: [] });
  const [chosenMain, chooseMain] = useState<string>();
  const without = ({ files, datasets }: PickedFiles, names: string[]): PickedFiles => ({
    files: files.filter(({ path }) => !names.includes(path)),
    datasets: datasets.filter(({ name }) => !names.includes(name)),
    problems: [],
  });
  const add = async (chosen: File[]): Promise<void> => {
    const { files, datasets, problems } = await readPickedFiles(
      chosen,
      picked.files.length > 0 ? 'keep' : 'trim',
    );
    setPicked((before) => {
      const kept = without(before, [...files.map(({ path }) => path), ...datasets.map(({ name }) => name)]);
      return { files: [...kept.files, ...files], datasets: [...kept.datasets, ...datasets], problems };
    });
  };
  return {
    ...picked,
    mainPath: picked.files.some(({ path }) => path === chosenMain) ? chosenMain : guessMainPath(picked.files),
    dataset: picked.datasets.toSorted((a, b) => b.size - a.size)[0],
    add: (chosen) => void add(chosen),
    remove: (path) => setPicked(without(picked, [path])),
    chooseMain,
  };
}
