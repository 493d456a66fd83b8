// Typed errors and retries for one API, on `fetch`. All times are in seconds.

// BEGIN TABLES
export type ErrorCode = string;
export type ErrorDetails = Record<ErrorCode, unknown>;
const CODES: readonly Code[] = [];
const ENVELOPES: readonly Envelope[] = [];
// END TABLES

/** One function for each code, so that a missing translation does not compile. */
export type Messages = { [C in ErrorCode]: (details: ErrorDetails[C]) => string };

// Reading an error

interface Code {
  code: string;
  type: string;
  status: number;
  retry: "never" | "always" | "conditional" | "pending";
  /** Only where the envelope has no code, and the message is always the same. */
  message?: string;
}

type Path = readonly (string | number)[];

/** Where each part of an error is in a body. */
interface Envelope {
  code?: Path;
  type?: Path;
  message?: Path;
  retryable?: Path;
  requestId?: Path;
  retryAfterMs?: Path;
  details?: Path;
  detailsAsText?: Path;
  namedDetails?: readonly (readonly [string, Path])[];
  /** An object, and those of its keys that are no details. */
  flatDetails?: readonly [Path, readonly string[]];
  idHeader?: string;
}

const MAX_BODY_BYTES = 1024 * 1024;
const MAX_READING_TIME = 10;

export interface RateLimitInfo {
  limit: number;
  remaining: number;
  /** When the allowance is renewed, in Unix seconds. */
  reset: number;
}

/** The errors that the server or its list of codes has called retryable or not. */
const declared = new WeakSet<ResponseError>();
const pending = new WeakSet<ResponseError>();

/** One failed response. Any member but `status`, `message` and `retryable` may be missing. */
export class ResponseError extends Error {
  override readonly name = "ResponseError";
  readonly status: number;
  /** It may be newer than this file. */
  readonly code: string | undefined;
  readonly type: string | undefined;
  readonly retryable: boolean;
  /** `isError` gives them their type. */
  readonly details: unknown;
  readonly requestId: string | undefined;
  readonly retryAfter: number | undefined;
  readonly rateLimit: RateLimitInfo | undefined;
  readonly #body: unknown;

  constructor(status: number, headers: Headers, text: string) {
    const body = parse(text) ?? text;
    const envelope = envelopeOf(body, headers);
    const part = (path: Path | undefined) => path && at(body, path);
    const message = asText(part(envelope?.message));
    super(message ?? `HTTP ${status}`);

    const sentCode = asCode(part(envelope?.code));
    const sentType = asText(part(envelope?.type));
    const row = envelope && rowOf(sentCode, sentType, message, status);
    this.status = status;
    this.code = sentCode ?? row?.code;
    this.type = sentType ?? row?.type;
    this.details = envelope && detailsOf(body, envelope);
    this.requestId =
      asText(part(envelope?.requestId)) ??
      asText(headers.get(envelope?.idHeader ?? "x-request-id"));
    this.rateLimit = rateLimitOf(headers);
    this.#body = body;

    const stated = statedWait(headers, part(envelope?.retryAfterMs));
    const reset = this.rateLimit?.remaining === 0 ? until(this.rateLimit.reset, headers) : 0;
    this.retryAfter = stated || reset || undefined;

    const byServer = asFlag(part(envelope?.retryable)) ?? asFlag(headers.get("x-should-retry"));
    const byCode = row && row.retry !== "conditional" ? row.retry !== "never" : undefined;
    const mayBePending = this.code === undefined ? CODES.some(isPendingCode) : byServer === true;
    const isPending = status === 202 && !!envelope && (row ? isPendingCode(row) : mayBePending);
    this.retryable = byServer ?? byCode ?? (isPending || !!stated || isRetryableStatus(status));
    const isDeclared = (byServer ?? byCode) !== undefined && !isFromProxy(status, body);
    if (isDeclared || status === 429) declared.add(this);
    if (isPending) pending.add(this);
  }

  /** The JSON, or else the text. It is left out of logs, since a proxy's page may repeat the URL. */
  get body(): unknown {
    return this.#body;
  }
}

/** Whether `error` is a response with this code. For a `RetryError`, pass its `lastError`. */
export function isError<C extends ErrorCode>(
  error: unknown,
  code: C,
): error is ResponseError & { readonly code: C; readonly details: ErrorDetails[C] } {
  return error instanceof ResponseError && error.code === code;
}

/** Throws a `ResponseError` for a status of 400 or more. Any other response is left unread. */
export async function throwIfError(response: Response): Promise<Response> {
  if (response.status < 400) return response;
  throw await readError(response, MAX_READING_TIME);
}

async function readError(response: Response, seconds: number): Promise<ResponseError> {
  return new ResponseError(response.status, response.headers, await readStart(response, seconds));
}

/** As much of the body as arrives in time and fits the limit. */
async function readStart(response: Response, seconds: number): Promise<string> {
  if (!response.body || response.body.locked) return "";
  const [reader, decoder] = [response.body.getReader(), new TextDecoder()];
  const stop = () => void reader.cancel().catch(() => {});
  const timer = setTimeout(stop, seconds * 1000);
  let [text, room] = ["", MAX_BODY_BYTES];
  try {
    while (room > 0) {
      const { done, value } = await reader.read();
      if (done) break;
      text += decoder.decode(value.subarray(0, room), { stream: true });
      room -= value.length;
    }
  } catch {
    // A body that breaks off still has its status.
  }
  clearTimeout(timer);
  stop();
  return text;
}

function envelopeOf(body: unknown, headers: Headers): Envelope | undefined {
  const codeIn = (envelope: Envelope) => envelope.code && asCode(at(body, envelope.code));
  const fitsWithoutCode = ({ code, type, message }: Envelope) => {
    const path = type ?? message;
    // An empty path means a plain-text body, which a proxy's page is not.
    const isPlain = /^text\/plain/i.test(headers.get("content-type") ?? "");
    return !code && !!path && (path.length > 0 || isPlain) && !!asText(at(body, path));
  };
  return (
    ENVELOPES.find((envelope) => CODES.some((row) => row.code === codeIn(envelope))) ??
    ENVELOPES.find(codeIn) ??
    ENVELOPES.find(fitsWithoutCode)
  );
}

function rowOf(code: unknown, type: unknown, message: unknown, status: number): Code | undefined {
  if (code !== undefined) return CODES.find((row) => row.code === code);
  const fitting = CODES.filter(
    (row) => row.status === status && (type ? row.type === type : row.message === message),
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}

function detailsOf(body: unknown, envelope: Envelope): unknown {
  if (envelope.details) return at(body, envelope.details) ?? undefined;
  if (envelope.detailsAsText) {
    const text = asText(at(body, envelope.detailsAsText));
    return text && parse(`[${text}]`)?.[0];
  }
  const members = (envelope.namedDetails ?? []).map(([key, path]) => [key, at(body, path)]);
  if (envelope.flatDetails) {
    const [path, taken] = envelope.flatDetails;
    for (const member of Object.entries(at(body, path) ?? {})) {
      if (!taken.includes(member[0])) members.push(member);
    }
  }
  const present = members.filter(([, value]) => value !== undefined);
  return present.length > 0 ? Object.fromEntries(present) : undefined;
}

function statedWait(headers: Headers, millisInBody: unknown): number {
  const retryAfter = headers.get("retry-after") ?? "";
  return (
    asNumber(headers.get("retry-after-ms")) / 1000 ||
    asNumber(retryAfter) ||
    until(asDate(retryAfter), headers) ||
    asNumber(millisInBody) / 1000 ||
    0
  );
}

function rateLimitOf(headers: Headers): RateLimitInfo | undefined {
  const part = (name: string) => asNumber(headers.get(`x-ratelimit-${name}`));
  const all = { limit: part("limit"), remaining: part("remaining"), reset: part("reset") };
  return Object.values(all).some(Number.isNaN) ? undefined : all;
}

/** By the server's own clock, so that a skewed one here does not matter. */
function until(time: number, headers: Headers): number {
  return Math.max(time - (asDate(headers.get("date") ?? "") || Date.now() / 1000), 0);
}

/** A proxy cannot know what the origin has done with the request. */
function isFromProxy(status: number, body: unknown): boolean {
  // These are Cloudflare's statuses. A browser may hide the `cf-ray` header that would confirm it.
  const isProxyStatus = (status >= 520 && status <= 527) || status === 530;
  return isProxyStatus || at(body, ["cloudflare_error"]) === true;
}

function isPendingCode(row: Code): boolean {
  return row.retry === "pending";
}

function isRetryableStatus(status: number): boolean {
  return [408, 425, 429].includes(status) || (status >= 500 && status !== 501 && status !== 505);
}

function parse(text: string): Record<string | number, unknown> | undefined {
  try {
    const value = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

function at(body: unknown, path: Path): unknown {
  const step = (value: unknown, key: string | number) =>
    typeof value === "object" && value !== null && Object.hasOwn(value, key)
      ? Reflect.get(value, key)
      : undefined;
  return path.reduce(step, body);
}

function asText(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

function asCode(value: unknown): string | undefined {
  return Number.isInteger(value) ? String(value) : asText(value);
}

function asFlag(value: unknown): boolean | undefined {
  if (typeof value === "boolean") return value;
  const word = asText(value)?.toLowerCase();
  return word === "true" || word === "false" ? word === "true" : undefined;
}

function asNumber(value: unknown): number {
  if (typeof value === "number") return value >= 0 ? value : Number.NaN;
  return /^\d+(\.\d+)?$/.test(asText(value) ?? "") ? Number(value) : Number.NaN;
}

/** `Date.parse` would take nearly any text, such as "-5". */
function asDate(text: string): number {
  return text.endsWith(" GMT") ? Date.parse(text) / 1000 : Number.NaN;
}

// Deciding whether to try again

export interface RetryPolicy {
  /** Retries after the first attempt; 2 by default. Polls do not count. */
  maxRetries?: number;
  /** The first wait, which then doubles up to the second number; 1 and 30 by default. */
  backoff?: readonly [first: number, max: number];
  /** Whether waits are random; true by default. */
  jitter?: boolean;
  /** The longest wait that a server may ask for; 120 by default. A longer one ends the call. */
  maxWait?: number;
  /** Whether to ask again after a 202 that says the work is pending; false by default. */
  pollPending?: boolean;
  /** The time between polls; 0.5 to 2 by default. */
  pollInterval?: readonly [min: number, max: number];
  /** The time that one attempt may take, up to a success's headers; unlimited by default. */
  attemptTimeout?: number;
  /** The time that the whole call may take. Without one, polling ends after five minutes. */
  deadline?: number;
  /** What retries are taken from, or `null` for no limit. By default all calls share one. */
  budget?: Budget | null;
  /** Whether the request is safe to repeat. By default its method or `Idempotency-Key` says. */
  idempotent?: boolean;
  /** Called before each wait. */
  onRetry?: (event: { attempt: number; wait: number; error: unknown }) => void;
  /** For tests. */
  clock?: Clock;
}

export interface Clock {
  now(): number;
  sleep(seconds: number, signal: AbortSignal | undefined): Promise<void>;
}

/** An allowance of retries that calls share, so that an outage does not multiply the load. */
export class Budget {
  // In hundredths of a retry.
  #balance: number;
  readonly #capacity: number;
  readonly #earnedPerCall: number;

  /** Holds up to `reserve` retries, and earns `percent` of a retry with each call. */
  constructor(reserve = 100, percent = 20) {
    this.#balance = reserve * 100;
    this.#capacity = Math.max(reserve, 1) * 100;
    this.#earnedPerCall = percent;
  }

  deposit(): void {
    this.#balance = Math.min(this.#balance + this.#earnedPerCall, this.#capacity);
  }

  withdraw(): boolean {
    if (this.#balance < 100) return false;
    this.#balance -= 100;
    return true;
  }
}

export type StopReason =
  "not_replayable" | "exhausted" | "budget_spent" | "wait_too_long" | "timeout" | "transport";

/** The call was given up, though another attempt might have helped. */
export class RetryError extends Error {
  override readonly name: string = "RetryError";
  readonly reason: StopReason;
  readonly attempts: number;
  readonly #lastError: unknown;

  constructor(reason: StopReason, attempts: number, lastError: unknown) {
    const answer = lastError instanceof ResponseError ? `, HTTP ${lastError.status}` : "";
    super(`gave up at attempt ${attempts} (${reason}${answer})`);
    this.reason = reason;
    this.attempts = attempts;
    this.#lastError = lastError;
  }

  /** A `ResponseError`, or what `fetch` threw. It is left out of logs, since that may show the URL. */
  get lastError(): unknown {
    return this.#lastError;
  }
}

/** The last attempt took too long, or the next would be after the deadline. */
export class RequestTimeout extends RetryError {
  override readonly name = "RequestTimeout";

  constructor(attempts: number, lastError: unknown) {
    super("timeout", attempts, lastError);
  }
}

const POLLING_DEADLINE = 300;
const sharedBudget = new Budget();

/** The state of one call. It reads no clock and does not sleep. */
class Attempts {
  #retries = 0;
  readonly #policy: RetryPolicy;
  readonly #budget: Budget | null;

  constructor(policy: RetryPolicy) {
    this.#policy = policy;
    this.#budget = policy.budget === undefined ? sharedBudget : policy.budget;
    this.#budget?.deposit();
  }

  timeout(elapsed: number): number {
    const { attemptTimeout = Infinity, deadline = Infinity } = this.#policy;
    return Math.min(attemptTimeout, Math.max(deadline - elapsed, 0));
  }

  /** The wait before the next attempt, or why there is none. */
  decide(error: ResponseError | undefined, elapsed: number): number | StopReason {
    const { maxRetries = 2, maxWait = 120, backoff = [1, 30] } = this.#policy;
    const isPoll = !!error && pending.has(error);
    if (!isPoll && this.#retries >= maxRetries) return "exhausted";
    const left = (this.#policy.deadline ?? (isPoll ? POLLING_DEADLINE : Infinity)) - elapsed;
    const stated = error?.retryAfter ?? 0;
    if (stated > maxWait || (stated > 0 && !isPoll && stated >= left)) return "wait_too_long";

    let wait: number;
    if (isPoll) {
      const [min, max] = this.#policy.pollInterval ?? [0.5, 2];
      wait = Math.max(this.#between(min, Math.max(min, max), min), stated);
    } else if (stated > 0) {
      const spread = this.#between(stated, stated * 1.1, stated);
      wait = spread < left ? spread : stated;
    } else {
      const full = Math.min(backoff[0] * 2 ** Math.min(this.#retries, 100), backoff[1]);
      wait = this.#between(0, full, full);
    }
    if (wait >= left) return "timeout";
    if (isPoll) return wait;
    if (this.#budget?.withdraw() === false) return "budget_spent";
    this.#retries += 1;
    return wait;
  }

  #between(min: number, max: number, withoutJitter: number): number {
    return this.#policy.jitter === false ? withoutJitter : min + Math.random() * (max - min);
  }
}

// Sending

type Input = string | URL | Request;

/**
 * `fetch` with retries. It throws a `ResponseError` if that is not retryable, and else a
 * `RetryError` or `RequestTimeout` when it gives up.
 */
export async function request(
  url: Input,
  init?: RequestInit,
  policy: RetryPolicy = {},
): Promise<Response> {
  const { response, failure } = await call(await prepare(fetch, url, init), policy);
  if (response && !failure) return response;
  discard(response);
  throw failure;
}

/** A `fetch` that retries and then gives the last response, for use beneath another client. */
export function retryingFetch(
  policy: RetryPolicy = {},
): (input: Input, init?: RequestInit) => Promise<Response> {
  // The result may itself become the global `fetch`.
  const inner = fetch;
  return async (input, init) => {
    const { response, failure } = await call(await prepare(inner, input, init), policy);
    if (response) return response;
    throw failure;
  };
}

const IDEMPOTENT_METHODS = ["GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE", "QUERY"];

interface Prepared {
  send: (signal: AbortSignal | undefined) => Promise<Response>;
  signal: AbortSignal | undefined;
  isIdempotent: boolean;
  canReplay: boolean;
}

async function prepare(
  send: typeof fetch,
  input: Input,
  init: RequestInit = {},
): Promise<Prepared> {
  // Its members are getters, which `...` would skip.
  if (init instanceof Request)
    return prepare(
      send,
      checked(() => new Request(input, init)),
    );
  const given = input instanceof Request ? input : undefined;
  const method = (init.method ?? given?.method ?? "GET").toUpperCase();
  const own = { ...init };
  if (given) {
    // `fetch` resets these two whenever it has a second argument.
    own.referrer ??= given.referrer;
    own.referrerPolicy ??= given.referrerPolicy;
    const hasBody = given.body !== null && given.method !== "GET" && given.method !== "HEAD";
    if (hasBody) own.body ??= await given.arrayBuffer();
  }
  const { headers } = checked(() => {
    const parts = { method, headers: init.headers ?? given?.headers ?? {} };
    return new Request(given?.url ?? input, { ...parts, body: own.body ? "" : null });
  });
  return {
    send: (signal) => send(input, { ...own, signal: signal ?? null }),
    signal: init.signal ?? given?.signal,
    isIdempotent: !!headers.get("idempotency-key") || IDEMPOTENT_METHODS.includes(method),
    canReplay: !(own.body instanceof ReadableStream || Symbol.asyncIterator in Object(own.body)),
  };
}

function checked(build: () => Request): Request {
  try {
    return build();
  } catch {
    // The platform's own message would show the URL or a header's value.
    throw new TypeError("the request is not valid; check its URL, method, headers and body");
  }
}

async function call(
  prepared: Prepared,
  policy: RetryPolicy,
): Promise<{ response: Response | undefined; failure?: Error }> {
  const { signal } = prepared;
  const isIdempotent = policy.idempotent ?? prepared.isIdempotent;
  const clock = policy.clock ?? realClock;
  const [attempts, start] = [new Attempts(policy), clock.now()];

  for (let count = 1; ; count++) {
    const timeout = attempts.timeout(clock.now() - start);
    const outcome = await attempt(prepared, timeout, policy.pollPending ?? false);
    const { response, error, thrown } = outcome;
    if (response && !error) return { response };
    if (signal?.aborted) discard(response);
    signal?.throwIfAborted();
    if (error && !error.retryable) return { response, failure: error };

    // `fetch` does not say whether a request was sent, nor what happened before a redirect.
    const wasRefused = !!error && declared.has(error) && !response?.redirected;
    const mayRepeat = (isIdempotent || wasRefused) && prepared.canReplay;
    const next = mayRepeat ? attempts.decide(error, clock.now() - start) : "not_replayable";
    if (typeof next === "string") {
      const failure =
        outcome.hasTimedOut || (error && next === "timeout")
          ? new RequestTimeout(count, error ?? thrown)
          : new RetryError(error ? next : "transport", count, error ?? thrown);
      return { response, failure };
    }
    discard(response);
    policy.onRetry?.({ attempt: count, wait: next, error: error ?? thrown });
    await clock.sleep(next, signal);
  }
}

/** Some versions of Node.js cancel a response's body when its clone is collected. */
const clones = new WeakMap<Response, Response>();

async function attempt(
  { send, signal }: Prepared,
  timeout: number,
  pollsPending: boolean,
): Promise<{
  response?: Response;
  error?: ResponseError;
  thrown?: unknown;
  hasTimedOut?: boolean;
}> {
  const [limit, start] = [new AbortController(), realClock.now()];
  const cancelTimer = after(timeout, () => limit.abort());
  let response: Response;
  try {
    const either = () => (signal ? AbortSignal.any([signal, limit.signal]) : limit.signal);
    response = await send(timeout < Infinity ? either() : signal);
  } catch (thrown) {
    return { thrown, hasTimedOut: limit.signal.aborted };
  } finally {
    cancelTimer();
  }
  const isJson = /[/+]json *(;|$)/i.test(response.headers.get("content-type") ?? "");
  const mayBePending = pollsPending && response.status === 202 && isJson;
  if (response.status < 400 && !mayBePending) return { response };

  const clone = response.clone();
  clones.set(response, clone);
  const error = await readError(
    clone,
    Math.min(MAX_READING_TIME, start + timeout - realClock.now()),
  );
  return mayBePending && !pending.has(error) ? { response } : { response, error };
}

/** Frees the connection. */
function discard(response: Response | undefined): void {
  response?.body?.cancel().catch(() => {});
}

/** Returns the function that cancels it. */
function after(seconds: number, action: () => void): () => void {
  // `setTimeout` would take a longer delay for none.
  const millis = Math.min(seconds * 1000, 2 ** 31 - 1);
  const timer = seconds < Infinity ? setTimeout(action, millis) : undefined;
  return () => clearTimeout(timer);
}

const realClock: Clock = {
  now: () => performance.now() / 1000,
  sleep: (seconds, signal) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = () => {
        cancelTimer();
        reject(signal?.reason);
      };
      const cancelTimer = after(seconds, () => {
        signal?.removeEventListener("abort", abort);
        resolve();
      });
      signal?.addEventListener("abort", abort, { once: true });
    }),
};
