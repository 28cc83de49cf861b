/** The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d[a.length][b.length];
}

/** The name that `word` looks like a misspelling of, whatever its case and punctuation. */
export function nearestName<Name extends string>(word: string, names: readonly Name[]): Name | undefined {
  const bare = (text: string) => text.toLowerCase().replace(/[\s_.-]/g, '');
  const typed = bare(word);
  const isWithin = (edits: number) => (name: Name) =>
    edits <= (name.length > 6 ? 2 : 1) &&
    Math.abs(typed.length - bare(name).length) <= edits &&
    editDistance(typed, bare(name)) <= edits;
  return names.find(isWithin(0)) ?? names.find(isWithin(1)) ?? names.find(isWithin(2));
}

/** The end of a message about an unknown word: the likely name, else all of them. */
export function suggestion(word: string, names: readonly string[]): string {
  const nearest = nearestName(word, names);
  return nearest ? `did you mean ${nearest}?` : `the choices are ${names.join(', ')}`;
}
