export interface AdapterInfo {
  /** The first word of the description. */
  readonly name: string;
  readonly description: string;
  readonly software: boolean;
  /** The fewest invocations a workgroup that suit it. */
  readonly workgroup: number;
}

/** An adapter that has answered. */
export interface FoundAdapter extends AdapterInfo {
  requestDevice(): Promise<GPUDevice>;
}

/** Describes the adapter that `request` gives, or throws if it gives none. */
export async function findAdapter(request: () => Promise<GPUAdapter | null>): Promise<FoundAdapter> {
  const ask = async (): Promise<GPUAdapter> => {
    const adapter = await request();
    if (!adapter) throw new Error('no usable driver answered');
    return adapter;
  };
  let unused: GPUAdapter | undefined = await ask();
  const { vendor, architecture, device, description, isFallbackAdapter } = unused.info;
  const names = `${vendor} ${architecture} ${device} ${description}`;
  const known = /llvmpipe|lavapipe|softpipe|swiftshader|basic.render|\bwarp\b/i.exec(names)?.[0];
  const software = known !== undefined || isFallbackAdapter;
  const kind = [software ? 'software' : 'hardware', description || architecture].filter(Boolean).join('; ');
  const name = known ?? (device || vendor);
  return {
    name,
    description: `${name} (${kind})`,
    software,
    workgroup: software ? (/swiftshader/i.test(names) ? 4 : 8) : /amd/i.test(vendor) ? 64 : 32,
    // An adapter gives out one device, so each further device needs a new request.
    async requestDevice() {
      const adapter = unused ?? ask();
      unused = undefined;
      return (await adapter).requestDevice();
    },
  };
}
