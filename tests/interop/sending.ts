// Calls through the generated client and through plain `fetch`, for test_typescript_sending.py.
import * as shop from "./generated/clients/shop";

type Send = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;
type Way = (url: string, send: Send) => Promise<Response>;

const QUICK: shop.RetryPolicy = { backoff: [0, 0], budget: null };
const sleep = (millis: number) => new Promise((done) => setTimeout(done, millis));

/** Calls `send`, and at once changes what it was given. */
function changing<T>(value: T, start: (value: T) => Promise<Response>, change: (value: T) => void) {
  const response = start(value);
  change(value);
  return response;
}

function withBody<T extends BodyInit>(make: () => T, change: (body: T) => void): Way {
  return (url, send) => changing(make(), (body) => send(url, { method: "POST", body }), change);
}

function form(): FormData {
  const fields = new FormData();
  fields.set("item", "é\n");
  fields.set("file", new Blob(["data"], { type: "text/csv" }), "a.csv");
  return fields;
}

class Settings {
  get method() {
    return "PUT";
  }
  get headers() {
    return { cookie: "own=1" };
  }
}

const post = (url: string) =>
  new Request(url, { method: "POST", body: "text", headers: { "X-Own": "1" }, referrer: url });
const setOwn = (headers: Headers) => headers.set("x-own", "2");

const WAYS: Record<string, Way> = {
  url: (url, send) => changing(new URL(url), send, (own) => own.searchParams.set("page", "2")),
  headers: (url, send) =>
    changing(new Headers({ "X-Own": "1" }), (headers) => send(url, { headers }), setOwn),
  record: (url, send) =>
    changing(
      { "X-Own": "1", Cookie: "own=1" },
      (headers) => send(url, { headers }),
      (headers) => Object.assign(headers, { Cookie: "own=2" }),
    ),
  pairs: (url, send) =>
    changing<[string, string][]>(
      [["x-own", "1"]],
      (headers) => send(url, { headers }),
      (headers) => headers.pop(),
    ),
  init: (url, send) =>
    changing(
      { method: "POST", body: "text" },
      (init) => send(url, init),
      (init) => Object.assign(init, { body: "other" }),
    ),
  getters: (url, send) => send(url, new Settings()),
  inherited: (url, send) => send(url, Object.create({ method: "DELETE" })),
  request: (url, send) => changing(post(url), send, (own) => setOwn(own.headers)),
  requestWithoutBody: (url, send) => changing(new Request(url), send, (own) => setOwn(own.headers)),
  requestAndInit: (url, send) => send(post(url), { body: new Blob(["other"]), referrer: url }),
  query: withBody(
    () => new URLSearchParams({ item: "é 1" }),
    (body) => body.set("item", "2"),
  ),
  buffer: withBody(
    () => new Uint8Array([1, 2]).buffer,
    (body) => new Uint8Array(body).fill(0),
  ),
  view: withBody(
    () => new Uint16Array([1, 2, 3]).subarray(1, 2),
    (body) => body.fill(0),
  ),
  form: withBody(form, (body) => body.delete("item")),
  blob: withBody(
    () => new Blob(["data"], { type: "text/csv" }),
    () => {},
  ),
};

/** Sends each way with `fetch`, then with `request` and `retryingFetch`. Gives their names. */
export async function inEachWay(url: string): Promise<string[]> {
  const request: Send = (input, init) => shop.request(input, init, QUICK);
  for (const way of Object.values(WAYS)) {
    for (const send of [fetch, request, shop.retryingFetch(QUICK)]) await way(url, send);
  }
  return Object.keys(WAYS);
}

export const nameOf = (error: { name: string }) => error.name;

export function withEndlessBody(url: string, signal: AbortSignal | null, policy: shop.RetryPolicy) {
  const init = { method: "PUT", body: new ReadableStream(), duplex: "half", signal };
  return shop.request(new Request(url, init), undefined, policy).catch(nameOf);
}

/** Nothing but the client holds the signal or the response while the garbage is collected. */
export async function readSuccess(start: () => Promise<Response>, collect: () => void) {
  const text = (await start()).text().then(
    () => "read",
    () => "ended",
  );
  for (let round = 0; round < 3; round++) await sleep(30).then(collect);
  return text;
}

/** Node.js ends with a failure if this leaves a rejection unhandled. */
export async function abortAround(url: string, millis: number): Promise<unknown> {
  const controller = new AbortController();
  const aborted = sleep(millis).then(() => controller.abort());
  const send = shop.retryingFetch({ attemptTimeout: 1 });
  const outcome = await send(url, { signal: controller.signal }).then((own) => own.status, nameOf);
  await aborted.then(() => sleep(100));
  return outcome;
}

export async function afterReading(send: Send, url: string): Promise<string | undefined> {
  const response = await send(url);
  await response.text();
  return shop.throwIfError(response).catch((error) => error.code ?? error.name);
}
