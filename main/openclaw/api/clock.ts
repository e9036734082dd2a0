// The gateway's clock, which in WSL, a virtual machine or on another computer may be hours from ours, and may jump.
// Compare a time that it gives with `gatewayNow`, and pass it through `toOurTime` before it is shown or stored.
import type { Link } from '../connection/connection.ts';

const aheadMs = (link: Link): number => link.state.get().clockAheadMs ?? 0;

export const gatewayNow = (link: Link): number => Date.now() + aheadMs(link);

/** The result changes when either clock jumps, so it is no part of an id or a key. */
export const toOurTime = (link: Link, gatewayMs: number): number => gatewayMs - aheadMs(link);
