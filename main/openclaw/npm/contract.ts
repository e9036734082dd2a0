// What Clawtray asks of the helper that talks to the npm registry, and what it is told.

export interface Dist {
  tarball: string;
  integrity: string;
  /** Zero where the registry does not say. */
  unpackedSize: number;
}

export interface Version {
  version: string;
  /** Absent where the registry gives no address or no checksum. */
  dist?: Dist;
  nodeRange?: string;
  isDeprecated: boolean;
  /** The block of that name in its package.json. */
  openclaw?: unknown;
}

export interface Listing {
  name: string;
  host: string;
  tags: Record<string, string>;
  /** Those that npm would install. */
  versions: Version[];
  /** Those that npm's `min-release-age` or `before` keeps back. */
  tooNew: string[];
}

export interface Operations {
  /** Only a `full` listing has the `openclaw` blocks, and it is several times the size. */
  list: { args: { name: string; full: boolean }; result: Listing };
  /** With `only`, just those files of the package. */
  unpack: { args: { name: string; dist: Dist; folder: string; only?: string[] }; result: null };
  globalConfig: { args: object; result: string };
}

/** Where the person's npm and its Node are, which tells where npm's global and built-in settings lie. */
export interface Places {
  node?: string;
  npm?: string;
}

export type Question = {
  [Name in keyof Operations]: { operation: Name; args: Operations[Name]['args'] };
}[keyof Operations] & {
  places: Places;
  /** A packaged Electron removes NODE_EXTRA_CA_CERTS from its variables, so it travels here. */
  extraCertificates?: string;
};

/** It has no words of a server's or a library's: they may quote a credential. */
export interface Fault {
  stage: 'config' | 'request' | 'unpack';
  /** Such as E401, ECONNREFUSED or EINTEGRITY. */
  code: string;
  host?: string;
}

export type Answer<T = unknown> = { result: T } | { fault: Fault };
