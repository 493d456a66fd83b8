// Uses the generated clients as a caller would, for test_typescript_client.py.
import createClient from "openapi-fetch";
import * as shop from "./generated/clients/shop";

export interface Scenario {
  method?: string;
  key?: string;
  stream?: boolean;
  policy?: Record<string, unknown>;
}

function policyOf(settings: Record<string, unknown>, waits: number[]): shop.RetryPolicy {
  const camelCase = (name: string) => name.replace(/_(.)/g, (_, next) => next.toUpperCase());
  const own = Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [camelCase(name), value]),
  );
  const clock = {
    now: () => waits.reduce((sum, wait) => sum + wait, 0),
    sleep: async (seconds: number) => void waits.push(seconds),
  };
  return {
    jitter: false,
    ...own,
    budget: new shop.Budget(...((own.budget ?? []) as number[])),
    clock,
  };
}

/** `show` is how the platform would log an error. */
export async function run(scenario: Scenario, url: string, show: (error: unknown) => string) {
  const waits: number[] = [];
  const init = {
    method: scenario.method ?? "GET",
    headers: scenario.key ? { "Idempotency-Key": scenario.key } : {},
    ...(scenario.stream && { body: new Blob(["data"]).stream(), duplex: "half" }),
  };
  try {
    const response = await shop.request(url, init, policyOf(scenario.policy ?? {}, waits));
    await response.json();
    return { waits, outcome: "ok", status: response.status };
  } catch (error) {
    if (error instanceof shop.ResponseError) {
      return {
        waits,
        outcome: "not_retryable",
        status: error.status,
        code: error.code ?? null,
        text: show(error),
      };
    }
    if (!(error instanceof shop.RetryError)) throw error;
    const last = error.lastError instanceof shop.ResponseError ? error.lastError : undefined;
    return {
      waits,
      outcome:
        error instanceof shop.RequestTimeout ? "timeout" : error.reason.replace("timeout", ""),
      attempts: error.attempts,
      status: last?.status ?? null,
      code: last?.code ?? null,
      text: show(error),
    };
  }
}

export async function beneathOpenApiFetch(baseUrl: string) {
  type Order = {
    requestBody: { content: { "application/json": { item: number } } };
    responses: { 409: { content: { "application/json": unknown } } };
  };
  const waits: number[] = [];
  const client = createClient<{ "/orders": { post: Order } }>({
    baseUrl,
    fetch: shop.retryingFetch(policyOf({}, waits)),
  });
  const { error } = await client.POST("/orders", { body: { item: 7 } });
  return { waits, error };
}

/** The server asks for a wait far longer than the test may take. */
export async function abortedWhileWaiting(url: string): Promise<unknown> {
  const controller = new AbortController();
  const onRetry = () => setTimeout(() => controller.abort("enough"));
  return shop
    .request(url, { signal: controller.signal }, { onRetry, maxWait: 1e6 })
    .catch((reason) => reason);
}

export async function firstChunk(url: string): Promise<string> {
  const response = await shop.throwIfError(await shop.request(url, {}, policyOf({}, [])));
  const reader = response.body?.getReader();
  const chunk = await reader?.read();
  await reader?.cancel();
  return new TextDecoder().decode(chunk?.value);
}

export function left(error: unknown): number | undefined {
  if (!shop.isError(error, "sold_out")) return undefined;
  // @ts-expect-error: a misspelt detail must not compile.
  error.details.lfet;
  return error.details.left;
}

const general = () => "Später.";
const partial = { broken: general, busy: general, upstream: general, packing: general };
export const german: shop.Messages = {
  ...partial,
  sold_out: ({ left }) => `Noch ${left.toFixed()}.`,
};
// @ts-expect-error: a translation is missing.
export const unfinished: shop.Messages = partial;
