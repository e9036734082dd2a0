// Reading whatever was thrown.

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // A validation error's own message is a page of JSON.
  const issue = (error as { issues?: { path: PropertyKey[]; message: string }[] }).issues?.[0];
  return issue ? [issue.path.join('.'), issue.message].filter(Boolean).join(': ') : error.message;
}

export const codeOf = (error: unknown): string | undefined => (error as { code?: string } | null)?.code;

/** Nothing if `task` throws, for where the cause makes no difference. */
export function attempt<T>(task: () => T): T | undefined {
  try {
    return task();
  } catch {
    return undefined;
  }
}

/** What a person typed is refused. A form shows the message beside its field of that name. */
export class FieldError extends Error {
  readonly field: string;

  constructor(field: string, message: string) {
    super(message);
    this.field = field;
  }
}
