// Compiled against openapi-typescript's types for babysea's spec with only its known codes, and
// against what typescript-fetch makes from each form.
import { BSE1004ErrorBodyFromJSON as readAnyCode } from "./generated/fetch";
import { BSE1004ErrorBodyFromJSON as readKnownCode } from "./generated/fetch-known-codes";
import type { paths } from "./generated/known-codes";

type Responses = paths["/v1/generations/{id}"]["get"]["responses"];
type Missing = Responses[404]["content"]["application/json"]["error"];

function missingId(error: Missing): string {
  // @ts-expect-error: another route sends this code.
  if (error.code === "BSE3001") return "";
  if (error.code !== "BSE2011") return "";
  // @ts-expect-error: this is another code's detail.
  error.details.errors;
  return error.details.id;
}

export async function check(url: string): Promise<[string, number, string]> {
  const headers = { authorization: "Bearer demo" };
  const missing = await (await fetch(`${url}/v1/generations/g7`, { headers })).json();
  const body = await (await fetch(`${url}/errors/BSE1004`)).json();
  const { required, available } = readKnownCode(body).error.details;
  const newer = { ...body, error: { ...body.error, code: "BSE9999", details: [1] } };
  return [missingId(missing.error), required - available, readAnyCode(newer).error.code];
}
