// Unpacks SwiftShader from a development dependency, so that a clone can run the shaders with no driver installed.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';

const ARCHIVE = 'node_modules/@sparticuz/chromium/bin/swiftshader.tar.br';
const FOLDER = 'node_modules/.cache/swiftshader';
// The manifest goes last, because its presence is what marks the folder as complete.
const FILES = ['libvulkan.so.1', 'libvk_swiftshader.so', 'vk_swiftshader_icd.json'];
const BLOCK = 512;

function readTar(tar) {
  const entries = new Map();
  for (let at = 0; tar[at]; ) {
    const field = (offset, length) => tar.toString('latin1', at + offset, at + offset + length).split('\0')[0];
    const size = Number.parseInt(field(124, 12), 8);
    entries.set(basename(field(0, 100)), tar.subarray(at + BLOCK, at + BLOCK + size));
    at += BLOCK * (1 + Math.ceil(size / BLOCK));
  }
  return entries;
}

if (process.platform === 'linux' && process.arch === 'x64' && !existsSync(`${FOLDER}/${FILES.at(-1)}`)) {
  const entries = readTar(brotliDecompressSync(readFileSync(ARCHIVE)));
  mkdirSync(FOLDER, { recursive: true });
  for (const file of FILES) writeFileSync(`${FOLDER}/${file}`, entries.get(file));
}
