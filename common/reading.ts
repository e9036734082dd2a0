// How the last reading of a resource went. `main/runtime/resource.ts` does the reading.

export interface Reading {
  state: 'unread' | 'fresh' | 'offline' | 'unsupported' | 'failed';
  /** Why the value is missing or out of date. */
  message: string;
}

/** Whether it has given what it has to give. */
export const isRead = ({ state }: Reading): boolean => state === 'fresh' || state === 'unsupported';
