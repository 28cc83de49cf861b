// Why Dawn's binary did not load, and what would make it.
import { release } from 'node:os';

/** What the binaries of webgpu 0.6 were built for. macOS 26 is Darwin 25. */
const NEEDS = { glibc: '2.34', macOs: 26, darwin: 25 };

export class LoadFailure extends Error {
  constructor(
    reason: string,
    readonly remedy: string,
  ) {
    super(reason);
  }
}

export interface System {
  readonly platform: string;
  /** The kernel's version. */
  readonly release: string;
  /** Its version, on a Linux that has it. */
  readonly glibc?: string;
}

function thisSystem(): System {
  const { platform } = process;
  const report = platform === 'linux' ? process.report.getReport() : {};
  const { header } = report as { header?: { glibcVersionRuntime?: string } };
  return { platform, release: release(), glibc: header?.glibcVersionRuntime };
}

export function explainLoadFailure(error: NodeJS.ErrnoException, system?: System): LoadFailure {
  const said = error.message.split('\n')[0];
  if (error.code === 'ERR_MODULE_NOT_FOUND') {
    const remedy = 'install liqsweep again with npm install --include=optional';
    return new LoadFailure('the optional package webgpu is not installed', remedy);
  }
  if (error.code === 'MODULE_NOT_FOUND') {
    const reason = `the webgpu package has no binary for ${process.platform} on ${process.arch}`;
    return new LoadFailure(reason, 'run on Linux, Windows or macOS, on x64 or arm64');
  }
  const { platform, release, glibc } = system ?? thisSystem();
  // The loader names only the first thing that it misses, and a newer libstdc++ is no help where glibc is too old.
  const isOld = platform === 'linux' && (glibc ?? '0').localeCompare(NEEDS.glibc, 'en', { numeric: true }) < 0;
  if (isOld || /\bGLIBC_\d/.test(said)) {
    const has = isOld ? `has ${glibc ?? 'another C library'}` : 'has an older one';
    return new LoadFailure(
      `the webgpu package needs glibc ${NEEDS.glibc}, and this system ${has} (${said})`,
      'run in a container of Debian 12, Ubuntu 22.04 or later, such as node:20-bookworm',
    );
  }
  const symbols = /\b(GLIBCXX|CXXABI)_[\d.]*\d/.exec(said)?.[0];
  if (symbols) {
    return new LoadFailure(
      `the webgpu package needs ${symbols}, and this system's libstdc++ is too old to have it`,
      'get a newer one, which needs no root: micromamba create -p ~/cxx -c conda-forge libstdcxx, ' +
        'then export LD_PRELOAD=~/cxx/lib/libstdc++.so.6',
    );
  }
  if (
    /newer than running OS/.test(error.message) ||
    (platform === 'darwin' && Number.parseInt(release, 10) < NEEDS.darwin)
  ) {
    return new LoadFailure(
      `the webgpu package is built for macOS ${NEEDS.macOs}, and this macOS is older (${said})`,
      `update to macOS ${NEEDS.macOs} or later`,
    );
  }
  return new LoadFailure(`the webgpu package did not load (${said})`, 'install liqsweep again');
}
