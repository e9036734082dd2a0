// Parameters that only newer gateways know. An older one refuses the whole request, and has no way to say beforehand.
import { messageOf } from '../../../common/errors.ts';
import type { Link } from './connection.ts';

export const requestWithExtras = (
  link: Link,
  method: string,
  params: object,
  extras: object,
  timeoutMs?: number,
): Promise<unknown> =>
  link.request(method, { ...params, ...extras }, timeoutMs).catch((error) => {
    if (!Object.keys(extras).some((name) => messageOf(error).includes(name))) throw error;
    return link.request(method, params, timeoutMs);
  });
