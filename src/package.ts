import { readFileSync } from 'node:fs';

/** Locates a file that ships with the package, by its path from the package's root. */
export function packageFile(path: string): URL {
  return new URL(`../${path}`, import.meta.url);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}
