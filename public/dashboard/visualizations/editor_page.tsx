import React from 'react';
import { useParams } from 'react-router-dom';
import { MissingItem } from '../../components/missing_item';
import { PATHS } from '../../paths';
import { WithLibrary } from '../library';
import { ChartEditor } from './chart_editor';

export function EditorPage() {
  const { id } = useParams<{ id: string }>();
  return (
    <WithLibrary>
      {({ sources, visualizations }) => {
        const original = visualizations.find((saved) => saved.id === id);
        if (!original && id !== 'new') {
          return (
            <MissingItem
              title="There is no such visualization"
              action="See all"
              path={PATHS.visualizations}
            />
          );
        }
        if (sources.length === 0) {
          return (
            <MissingItem
              title="A visualization needs an index pattern"
              action="Go to index patterns"
              path={PATHS.rollupPatterns}
            />
          );
        }
        return <ChartEditor key={id} sources={sources} original={original} />;
      }}
    </WithLibrary>
  );
}
