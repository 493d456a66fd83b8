/** An error as the server sent it, sorted by whether this file has its code. */
export type ReadError =
  | { known: true; code: ErrorCode; error: ApiError }
  | { known: false; code: string; error: Record<string, unknown> };

const KNOWN: ReadonlySet<string> = new Set(ERROR_CODES.map((row) => row.code));

export function isErrorCode(code: unknown): code is ErrorCode {
  return typeof code === "string" && KNOWN.has(code);
}

/**
 * Finds the error in a response's body, which may be parsed or still text. It gives `undefined` for
 * a body without a code, such as a proxy's page. Only the code is checked.
 */
export function readError(body: unknown): ReadError | undefined {
  const parsed = typeof body === "string" ? parse(body) : body;
  let newer: ReadError | undefined;
  for (const { path, key } of PLACES) {
    const error = path.reduce(member, parsed);
    const sent = member(error, key);
    if (typeof sent !== "string" && typeof sent !== "number") continue;
    const code = String(sent);
    if (isErrorCode(code)) return { known: true, code, error: error as ApiError };
    newer ??= { known: false, code, error: error as Record<string, unknown> };
  }
  return newer;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function member(value: unknown, key: string | number): unknown {
  const isContainer = typeof value === "object" && value !== null;
  return isContainer ? (value as Record<string, unknown>)[key] : undefined;
}
