// Compiled against what openapi-typescript and typescript-fetch make from babysea's `oneOf` spec.
import { type ApiError, ErrorBodyFromJSON } from "./generated/fetch";
import type { components } from "./generated/one-of";

function shortfall(error: components["schemas"]["ApiError"]): number {
  if (error.code !== "BSE1004") return 0;
  // @ts-expect-error: this is another code's detail.
  error.details.max_pixels;
  return error.details.required - error.details.available;
}

function fetchedShortfall(error: ApiError): number {
  return error.code === "BSE1004" ? error.details.required - error.details.available : 0;
}

export async function check(url: string): Promise<[number, string]> {
  const body = await (await fetch(`${url}/errors/BSE1004`)).json();
  const short = fetchedShortfall(ErrorBodyFromJSON(body).error);
  if (short !== shortfall(body.error)) throw new Error("the two clients disagree");
  const newer = { ...body, error: { ...body.error, code: "BSE9999", details: [1] } };
  return [short, ErrorBodyFromJSON(newer).error.code];
}
