// Compiled against the module that `Reference::to_typescript` writes, and run on live bodies.
import { type ApiError, ERROR_CODES, type ErrorCode, readError } from "./generated/errors";

function advice(error: ApiError): string {
  // @ts-expect-error: a misspelt code must not compile.
  if (error.code === "BSE104") return "";
  switch (error.code) {
    case "BSE1004":
      // @ts-expect-error: this is another code's detail.
      error.details.max_pixels;
      // @ts-expect-error: it is a number.
      error.details.required.toUpperCase;
      return `short of ${error.details.required - error.details.available}`;
    case "BSE2001":
      // @ts-expect-error: these details are optional.
      error.details satisfies object;
      return `${error.details?.errors?.[0]?.pointer}`;
    default:
      return error.message;
  }
}

export async function check(url: string): Promise<Partial<Record<ErrorCode, string>>> {
  const shown: Partial<Record<ErrorCode, string>> = {};
  for (const { code, status, retry } of ERROR_CODES) {
    const response = await fetch(`${url}/errors/${code}`, {
      headers: { authorization: "Bearer demo" },
    });
    const read = readError(await response.text());
    if (!read?.known || read.code !== code) throw new Error(`${code} was not read`);
    if (response.status !== status || read.error.retryable !== (retry === "always")) {
      throw new Error(`${code} is not as listed`);
    }
    shown[code] = advice(read.error);
  }
  return shown;
}
