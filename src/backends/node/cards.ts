import { readdirSync } from 'node:fs';

function list(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch {
    return undefined;
  }
}

/** False where Linux shows no graphics device. Loading drivers to learn that would take longer than a small sweep. */
export function mayHaveHardware(): boolean {
  const names = process.platform === 'linux' ? list('/dev') : undefined;
  if (!names || names.some((name) => /^(dxg|nvidia|nvhost|mali|kgsl)/.test(name))) return true;
  if (!names.includes('dri')) return false;
  // The chip that only drives a server's console has a card and no render node.
  const nodes = list('/dev/dri') ?? [];
  return nodes.length === 0 || nodes.some((name) => name.startsWith('render'));
}
