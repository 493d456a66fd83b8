// Typed errors and retries for one API, on `fetch`. All times are in seconds.

// BEGIN TABLES
export type ErrorCode = string;
export type ErrorDetails = Record<ErrorCode, unknown>;
type DeprecatedCode = never;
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
  param?: Path;
  providerErrors?: Path;
  providerErrorsAsText?: Path;
  details?: Path;
  detailsAsText?: Path;
  namedDetails?: readonly (readonly [string, Path])[];
  /** An object, and those of its keys that are no details. */
  flatDetails?: readonly [Path, readonly string[]];
  idHeader?: string;
}

/** An error inside another body, such as a failed task, has this shape whatever the envelope. */
const EMBEDDED = {
  code: ["code"],
  type: ["type"],
  message: ["message"],
  retryable: ["retryable"],
  param: ["param"],
  details: ["details"],
  providerErrors: ["provider_errors"],
} as const;

const MAX_BODY_BYTES = 1024 * 1024;
const MAX_READING_TIME = 10;

export interface RateLimitInfo {
  limit: number;
  remaining: number;
  /** When the allowance is renewed, in Unix seconds. */
  reset: number;
}

/** The failure of an upstream that the service has tried. */
export interface ProviderErrorInfo {
  provider: string;
  code: string;
  type: string;
  message: string;
  retryable: boolean;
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
  /** The field of the request that is at fault. */
  readonly param: string | undefined;
  readonly providerErrors: readonly ProviderErrorInfo[];
  readonly #body: unknown;
  readonly #bodyText: string;

  /** A status of 0 means that there was no response. The code's own is then used. */
  constructor(status: number, headers: Headers, text: string) {
    const body = parse(text) ?? text;
    const envelope = (status <= 200 && embeddedShapeOf(body)) || envelopeOf(body, headers);
    const part = (path: Path | undefined) => path && at(body, path);
    const message = asText(part(envelope?.message));
    super(message ?? `HTTP ${status}`);

    const sentCode = asCode(part(envelope?.code));
    const sentType = asText(part(envelope?.type));
    const row = envelope && rowOf(sentCode, sentType, message, status);
    status ||= row?.status ?? 0;
    this.status = status;
    this.code = sentCode ?? row?.code;
    this.type = sentType ?? row?.type;
    this.details = envelope && detailsOf(body, envelope);
    this.requestId =
      asText(part(envelope?.requestId)) ??
      asText(headers.get(envelope?.idHeader ?? "x-request-id"));
    this.rateLimit = rateLimitOf(headers);
    const param = part(envelope?.param);
    this.param = typeof param === "string" ? param : undefined;
    const failures =
      part(envelope?.providerErrors) ?? parse(asText(part(envelope?.providerErrorsAsText)) ?? "");
    this.providerErrors = Array.isArray(failures) ? failures : [];
    this.#body = body;
    this.#bodyText = text;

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

  /** The body as it was sent. In `details`, an integer above 2^53 is rounded. */
  get bodyText(): string {
    return this.#bodyText;
  }

  toJSON(): object {
    return { ...this, message: this.message };
  }
}

type Coded<C extends ErrorCode> = ResponseError & {
  readonly code: C;
  readonly details: ErrorDetails[C];
};

/** @deprecated The service has deprecated this code. */
export function isError<C extends DeprecatedCode>(error: unknown, code: C): error is Coded<C>;
/** Whether `error` is a response with this code, or a `RetryError` whose last response had it. */
export function isError<C extends ErrorCode>(error: unknown, code: C): error is Coded<C>;
export function isError(error: unknown, code: unknown): boolean {
  return (error instanceof ResponseError || error instanceof RetryError) && error.code === code;
}

/**
 * Reads an error that is text or JSON already, such as a stream's event or a failed task. Without
 * a response, the status is the one that the code declares, or 0 for an unknown code.
 */
export function errorFrom(
  body: unknown,
  response?: { readonly status: number; readonly headers: Headers },
): ResponseError {
  const text = typeof body === "string" ? body : (JSON.stringify(body) ?? "");
  const headers = response?.headers ?? new Headers({ "content-type": "text/plain" });
  return new ResponseError(response?.status ?? 0, headers, text);
}

/** What a retry has read of a response. Another client may have used its body up since. */
const texts = new WeakMap<Response, string>();

/** Throws a `ResponseError` for a status of 400 or more. Any other response is left unread. */
export async function throwIfError(response: Response): Promise<Response> {
  if (response.status < 400) return response;
  const known = texts.get(response);
  if (known !== undefined) {
    discard(response);
    throw errorFrom(known, response);
  }
  if (response.bodyUsed || response.body?.locked) {
    const advice = "give what was read to errorFrom";
    throw new TypeError(`the body of this HTTP ${response.status} is used up; ${advice}`);
  }
  const { text, stop } = await readStart(response, MAX_READING_TIME);
  stop?.();
  throw errorFrom(text, response);
}

interface Reader {
  read(): Promise<{ done: boolean; value?: Uint8Array | undefined }>;
  cancel(): Promise<void>;
}

/** As much of the body as arrives in time and fits the limit. If there is more, `stop` drops it. */
async function readStart(
  response: Response,
  seconds: number,
): Promise<{ text: string; stop?: () => void }> {
  // React Native has no streams.
  const reader: Reader | undefined = response.body?.getReader();
  let [text, room] = ["", MAX_BODY_BYTES];
  const read = async () => {
    if (!reader) {
      text = (await response.text()).slice(0, room);
      return true;
    }
    const decoder = new TextDecoder();
    while (room > 0) {
      const { value } = await reader.read();
      if (!value) return true;
      text += decoder.decode(value.subarray(0, room), { stream: true });
      room -= value.length;
    }
    return false;
  };
  const hasEnded = await new Promise<boolean>((finish) => {
    const cancelTimer = after(seconds, () => finish(false));
    // A body that breaks off still has its status.
    const reading = read().catch(() => true);
    reading.then(finish).then(cancelTimer);
  });
  if (hasEnded || !reader) return { text };
  return { text, stop: () => void reader.cancel().catch(() => {}) };
}

/** The shapes that an error has only inside a stream or another body. */
function embeddedShapeOf(body: unknown): Envelope | undefined {
  const keys = typeof body === "object" ? Object.keys(body ?? {}) : [];
  const has = (...wanted: string[]) => wanted.every((key) => keys.includes(key));
  const isPlain = ENVELOPES.some(({ message }) => message?.length === 0);
  if (isPlain && keys.length === 1 && has("message")) return { message: ["message"] };
  const known: readonly string[] = Object.values(EMBEDDED).flat();
  const isWhole = has("type", "retryable") && keys.every((key) => known.includes(key));
  return has("code", "message") && (keys.length === 2 || isWhole) ? EMBEDDED : undefined;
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
    (row) =>
      (row.status === status || status === 0) &&
      (type ? row.type === type : row.message === message),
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
    typeof value === "object" && value !== null
      ? Object.getOwnPropertyDescriptor(value, key)?.value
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

/** `Date.parse` is sure only of HTTP's usual format, and takes nearly any text, such as "-5". */
function asDate(text: string): number {
  const usual = text
    .replace(/^(\w{3})\w+, (\d\d)-(\w{3})-(\d\d) /, (_, weekday, day, month, year) => {
      return `${weekday}, ${day} ${month} ${Number(year) < 70 ? 20 : 19}${year} `;
    })
    .replace(/^(\w{3}) (\w{3}) +(\d+) (\S+) (\d{4})$/, (_, weekday, month, day, time, year) => {
      return `${weekday}, ${day.padStart(2, "0")} ${month} ${year} ${time} GMT`;
    });
  return usual.endsWith(" GMT") ? Date.parse(usual) / 1000 : Number.NaN;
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
  /**
   * The time for the whole call, with your reading of the response's body. Without one, polling
   * ends after five minutes.
   */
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

/**
 * The call was given up, though another attempt might have helped. If the last attempt got a
 * response, this has the members of that `ResponseError`, apart from its `name` and `message`.
 */
export class RetryError extends Error {
  override readonly name: string = "RetryError";
  readonly reason: StopReason;
  readonly attempts: number;
  readonly status: number | undefined;
  readonly code: string | undefined;
  readonly type: string | undefined;
  readonly retryable: boolean | undefined;
  readonly details: unknown;
  readonly requestId: string | undefined;
  readonly retryAfter: number | undefined;
  readonly rateLimit: RateLimitInfo | undefined;
  readonly param: string | undefined;
  readonly providerErrors: readonly ProviderErrorInfo[] | undefined;
  readonly #lastError: unknown;
  readonly #answer: ResponseError | undefined;

  constructor(reason: StopReason, attempts: number, lastError: unknown) {
    const answer = lastError instanceof ResponseError ? lastError : undefined;
    super(`gave up at attempt ${attempts} (${reason}${answer ? `, HTTP ${answer.status}` : ""})`);
    Object.assign(this, answer, { name: this.name });
    this.#answer = answer;
    this.reason = reason;
    this.attempts = attempts;
    this.#lastError = lastError;
  }

  /** A `ResponseError`, or what `fetch` threw. It is left out of logs, since that may show the URL. */
  get lastError(): unknown {
    return this.#lastError;
  }

  get body(): unknown {
    return this.#answer?.body;
  }

  get bodyText(): string | undefined {
    return this.#answer?.bodyText;
  }

  toJSON(): object {
    return { ...this, message: this.message };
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
  const { response, failure } = await call(prepare(fetch, url, init), policy);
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
    const { response, failure } = await call(prepare(inner, input, init), policy);
    if (response) return response;
    throw failure;
  };
}

const IDEMPOTENT_METHODS = ["GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE", "QUERY"];

/** `fetch` also reads these if they are getters or inherited, which `...` would skip. */
const SETTINGS = `body cache credentials duplex headers integrity keepalive method mode priority
  redirect referrer referrerPolicy signal`.split(/\s+/);

/** A request as it was at the call. The caller may change its arguments afterwards. */
interface Prepared {
  send: (signal: AbortSignal | undefined) => Promise<Response>;
  url: string;
  signal: AbortSignal | undefined;
  isIdempotent: boolean;
  canReplay: boolean;
}

function prepare(send: typeof fetch, input: Input, init?: RequestInit): Prepared {
  if (init instanceof Request)
    return prepare(
      send,
      checked(() => new Request(input, init)),
    );
  const given = input instanceof Request ? input : undefined;
  const own: RequestInit = { ...init };
  for (const name of SETTINGS) {
    // `fetch` resets a request's referrer whenever it has a second argument.
    const inherited = given && name.startsWith("referrer") ? Reflect.get(given, name) : undefined;
    const value = Reflect.get(init ?? {}, name) ?? inherited;
    if (value !== undefined) Reflect.set(own, name, value);
  }
  const method = (own.method ?? given?.method ?? "GET").toUpperCase();
  const { url, headers } = checked(() => {
    if (given?.bodyUsed && own.body == null) throw new TypeError();
    const parts = { method, headers: own.headers ?? given?.headers ?? {} };
    // An empty buffer, unlike an empty text, adds no content type.
    return new Request(given?.url ?? input, { ...parts, body: own.body ? new Uint8Array() : null });
  });
  const isRecord = !!own.headers && !(Symbol.iterator in own.headers);
  own.headers = isRecord ? { ...(own.headers as Record<string, string>) } : headers;

  // A form would get another boundary each time, and a request's own body can be read only once.
  let unread = own.body == null ? given?.body : undefined;
  if (own.body && own.body instanceof FormData && "body" in Response.prototype) {
    const encoded = new Response(own.body);
    const contentType = headers.get("content-type") ?? encoded.headers.get("content-type");
    headers.set("content-type", contentType ?? "");
    [own.headers, unread] = [headers, encoded.body];
  } else if (own.body != null) {
    own.body = copyOf(own.body);
  }
  const text = String(input);
  const prepared: Prepared = {
    send: async (signal) => {
      if (unread) {
        prepared.canReplay = false;
        own.body = await readWhole(unread.getReader(), signal);
        [unread, prepared.canReplay] = [undefined, true];
      }
      // Where a request has no `body` to read, a clone keeps that for the next attempt.
      const target = given && given.body === undefined ? given.clone() : (given ?? text);
      return send(target as Request | string, { ...own, signal: signal ?? null });
    },
    url,
    signal: (own.signal === undefined ? given?.signal : own.signal) ?? undefined,
    isIdempotent: !!headers.get("idempotency-key") || IDEMPOTENT_METHODS.includes(method),
    canReplay: !("getReader" in Object(own.body) || Symbol.asyncIterator in Object(own.body)),
  };
  return prepared;
}

function checked(build: () => Request): Request {
  try {
    return build();
  } catch {
    // The platform's own message would show the URL or a header's value.
    throw new TypeError("the request is not valid; check its URL, method, headers and body");
  }
}

function copyOf(body: BodyInit): BodyInit {
  if (body instanceof URLSearchParams) return new URLSearchParams(body);
  if (body instanceof ArrayBuffer) return body.slice(0);
  if (!ArrayBuffer.isView(body)) return body;
  return new Uint8Array(body.buffer, body.byteOffset, body.byteLength).slice();
}

async function readWhole(reader: Reader, signal: AbortSignal | undefined): Promise<Blob> {
  const chunks = [];
  const stopListening = onAbort(signal, () => void reader.cancel().catch(() => {}));
  try {
    for (let next = await reader.read(); next.value; next = await reader.read()) {
      chunks.push(new Uint8Array(next.value));
    }
  } finally {
    stopListening();
  }
  if (signal?.aborted) throw reasonOf(signal);
  return new Blob(chunks);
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
    // Next.js answers a repeated request from memory, unless that has a signal.
    const limit = timeout < Infinity || count > 1 ? new AbortController() : undefined;
    const outcome = await attempt(prepared, limit, timeout, policy.pollPending ?? false);
    const { response, error, thrown } = outcome;
    if (signal?.aborted && (error || !response)) throw reasonOf(signal);
    if (isForTheFramework(thrown)) throw thrown;

    let failure: Error | undefined = error;
    if (!response || error?.retryable) {
      // `fetch` does not say whether a request was sent, nor what happened before a redirect.
      const wasRefused = !!error && declared.has(error) && !wasRedirected(response, prepared.url);
      const mayRepeat = (isIdempotent || wasRefused) && prepared.canReplay;
      const next = mayRepeat ? attempts.decide(error, clock.now() - start) : "not_replayable";
      if (typeof next === "number") {
        discard(response);
        policy.onRetry?.({ attempt: count, wait: next, error: error ?? thrown });
        await clock.sleep(next, signal);
        continue;
      }
      failure =
        outcome.hasTimedOut || (error && next === "timeout")
          ? new RequestTimeout(count, error ?? thrown)
          : new RetryError(error ? next : "transport", count, error ?? thrown);
    }
    if (response && limit && policy.deadline !== undefined) {
      const left = start + policy.deadline - clock.now();
      inTheBackground(left, () => limit.abort(new RequestTimeout(count, undefined)));
    }
    return failure ? { response, failure } : { response };
  }
}

/** Next.js and React steer a render by throwing, as when a page turns out not to be static. */
function isForTheFramework(thrown: unknown): boolean {
  return typeof Object(thrown).digest === "string" || "$$typeof" in Object(thrown);
}

/** React Native has no `redirected`. */
function wasRedirected(response: Response | undefined, url: string): boolean {
  return response?.redirected ?? (!!response?.url && response.url !== url);
}

/** What must live as long as a body. Node.js would else collect a timeout's signal, or a clone. */
const keptAlive = new WeakMap<object, unknown[]>();

async function attempt(
  { send, signal }: Prepared,
  limit: AbortController | undefined,
  timeout: number,
  pollsPending: boolean,
): Promise<{
  response?: Response;
  error?: ResponseError;
  thrown?: unknown;
  hasTimedOut?: boolean;
}> {
  const [start, combined] = [realClock.now(), limit ? either(signal, limit) : signal];
  const cancelTimer = after(timeout, () => limit?.abort());
  let response: Response;
  try {
    response = await send(combined);
  } catch (thrown) {
    return { thrown, hasTimedOut: limit?.signal.aborted ?? false };
  } finally {
    cancelTimer();
  }
  const isJson = /[/+]json *(;|$)/i.test(response.headers.get("content-type") ?? "");
  const mayBePending = pollsPending && response.status === 202 && isJson;
  const clone = response.status >= 400 || mayBePending ? response.clone() : undefined;
  keptAlive.set(response.body ?? response, [signal, combined, clone]);
  if (!clone) return { response };

  const seconds = Math.min(MAX_READING_TIME, start + timeout - realClock.now());
  const { text, stop } = await readStart(clone, seconds);
  if (stop && !combined?.aborted) {
    response = withLockedBody(response);
    keptAlive.set(response.body ?? response, [signal, combined]);
    stop();
  }
  texts.set(response, text);
  const error = errorFrom(text, response);
  return mayBePending && !pending.has(error) ? { response } : { response, error };
}

/** Once its clone is cancelled, aborting an unlocked body is an unhandled rejection in Node.js. */
function withLockedBody(response: Response): Response {
  const { status, statusText, headers, url, redirected, type } = response;
  const body = response.body?.pipeThrough(new TransformStream()) ?? null;
  const copy = new Response(body, { status: Math.min(status, 599), statusText, headers });
  for (const [name, value] of Object.entries({ status, url, redirected, type })) {
    Object.defineProperty(copy, name, { value });
  }
  return copy;
}

/** Frees the connection. */
function discard(response: Response | undefined): void {
  response?.body?.cancel().catch(() => {});
}

// Signals and timers. Older platforms lack `AbortSignal.any`, `AbortSignal.timeout` and `reason`.

function either(signal: AbortSignal | undefined, limit: AbortController): AbortSignal {
  if (signal instanceof AbortSignal && typeof AbortSignal.any === "function") {
    return AbortSignal.any([signal, limit.signal]);
  }
  onAbort(signal, () => limit.abort(signal?.reason));
  return limit.signal;
}

/** Returns the function that stops listening. */
function onAbort(signal: AbortSignal | undefined, action: () => void): () => void {
  if (signal?.aborted) action();
  else signal?.addEventListener("abort", action, { once: true });
  return () => signal?.removeEventListener("abort", action);
}

function reasonOf(signal: AbortSignal | undefined): unknown {
  return signal?.reason ?? Object.assign(new Error("the call was aborted"), { name: "AbortError" });
}

/** A timer would take a longer delay for none. */
function inMillis(seconds: number): number {
  return Math.min(Math.max(Math.ceil(seconds * 1000), 0), 2 ** 31 - 1);
}

/** Returns the function that cancels it. */
function after(seconds: number, action: () => void): () => void {
  if (seconds === Infinity) return () => {};
  const timer = setTimeout(action, inMillis(seconds));
  return () => clearTimeout(timer);
}

/** As `after`, but it does not keep a process from ending. */
function inTheBackground(seconds: number, action: () => void): void {
  if (seconds === Infinity) return;
  if (typeof AbortSignal.timeout !== "function") after(seconds, action);
  else onAbort(AbortSignal.timeout(inMillis(seconds)), action);
}

const realClock: Clock = {
  now: () => performance.now() / 1000,
  sleep: (seconds, signal) =>
    new Promise((resolve, reject) => {
      const cancelTimer = after(seconds, () => {
        stopListening();
        resolve();
      });
      const stopListening = onAbort(signal, () => {
        cancelTimer();
        reject(reasonOf(signal));
      });
    }),
};
