// Calls the HTTP API with a bearer token.

/** The status of an ApiError for a call that got no answer. */
export const noAnswerStatus = 0;

/** A refusal by the server, or no answer from it. */
export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   * @param {any} [problem] the RFC 9457 document, where one came
   */
  constructor(status, detail, problem) {
    super(detail);
    this.status = status;
    this.problem = problem;
    /** @type {{place: string, message: string}[]} */
    this.errors = problem?.errors ?? [];
  }

  /** Whether the same call may succeed later. */
  get temporary() {
    return [noAnswerStatus, 408, 429].includes(this.status) || this.status >= 500;
  }
}

/**
 * A template tag that percent-encodes each value: path`/v1/networks/${id}`.
 * @param {TemplateStringsArray} parts
 * @param {...(string | number)} values
 * @returns {string}
 */
export function path(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

/**
 * @typedef {object} CallOptions
 * @property {unknown} [body] a Blob is sent as it is, and anything else as JSON
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal] stands in for the timeout
 * @property {number} [timeout] in milliseconds; 70 seconds by default
 * @property {boolean} [keepalive] lets the call outlive the page
 */

/**
 * Returns a 2xx response, or throws an ApiError.
 * @param {string} token
 * @param {string} method
 * @param {string} url
 * @param {CallOptions} [options]
 * @returns {Promise<Response>}
 */
export async function send(token, method, url, { body, headers, signal, timeout = 70_000, keepalive } = {}) {
  const asJSON = body !== undefined && !(body instanceof Blob);
  const response = await fetch(url, {
    method,
    headers: { Authorization: `Bearer ${token}`, ...(asJSON && { "Content-Type": "application/json" }), ...headers },
    body: asJSON ? JSON.stringify(body) : /** @type {Blob | undefined} */ (body),
    signal: signal ?? AbortSignal.timeout(timeout),
    cache: "no-store",
    keepalive,
  }).catch(noAnswer);
  if (response.ok) {
    return response;
  }
  const problem = await response.json().catch(() => undefined);
  throw new ApiError(response.status, problem?.detail ?? `the server answered ${response.status}`, problem);
}

/**
 * Makes a call as `send` does, and returns the answer's JSON.
 * @param {string} token
 * @param {string} method
 * @param {string} url
 * @param {CallOptions} [options]
 * @returns {Promise<any>}
 */
export async function call(token, method, url, options) {
  const response = await send(token, method, url, options);
  return response.status === 204 ? undefined : response.json().catch(noAnswer);
}

/** @returns {never} */
function noAnswer() {
  throw new ApiError(noAnswerStatus, "there is no answer from the server");
}
