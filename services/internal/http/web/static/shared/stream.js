// Follows Server-Sent Events over fetch, since EventSource cannot send a token.

import { ApiError, send } from "./api.js";

/** @typedef {"connecting" | "live" | "offline" | "refused"} StreamState */
/**
 * @typedef {object} StreamOptions
 * @property {(data: any, type: string) => void} onEvent gets each event's JSON, and its type ("message" if it has none)
 * @property {(state: StreamState, error?: ApiError) => void} [onState] is told of each change; "refused" is a 4xx
 * @property {() => void} [onHeard] is called whenever anything arrives, heartbeats too
 * @property {number} [staleAfter] milliseconds of silence that end a connection; the server beats every 10 seconds
 */

const firstPause = 500;
const longestPause = 15_000;

/**
 * Keeps a stream open until it is closed. It reconnects with a growing pause, and
 * at once when the network returns or the page comes to the front, where a phone
 * may have frozen the connection without ending it.
 * @param {string} token
 * @param {string} url
 * @param {StreamOptions} options
 * @returns {{close: () => void, reconnect: () => void}}
 */
export function follow(token, url, { onEvent, onState, onHeard, staleAfter = 25_000 }) {
  const following = new AbortController();
  let current = new AbortController();
  let pause = firstPause;
  /** While connected, this ends a silent connection. Otherwise it starts the next attempt. */
  let timer = 0;
  /** @type {StreamState | undefined} */
  let state;

  /** @type {(next: StreamState, error?: ApiError) => void} */
  const enter = (next, error) => {
    if (next === state) {
      return;
    }
    state = next;
    onState?.(next, error);
  };

  /** @type {(delay: number, act: () => void) => void} */
  const after = (delay, act) => {
    clearTimeout(timer);
    timer = setTimeout(act, delay);
  };

  async function connect() {
    current.abort();
    if (following.signal.aborted) {
      return;
    }
    const attempt = new AbortController();
    current = attempt;
    const replaced = () => attempt !== current || following.signal.aborted;
    const watch = () => after(staleAfter, () => attempt.abort());
    /** @type {ApiError | undefined} */
    let refusal;
    watch();
    try {
      const response = await send(token, "GET", url, {
        signal: attempt.signal,
        headers: { Accept: "text/event-stream" },
      });
      for await (const events of read(response)) {
        if (replaced()) {
          return;
        }
        watch();
        pause = firstPause;
        enter("live");
        onHeard?.();
        for (const { data, type } of events) {
          if (!replaced()) {
            onEvent(JSON.parse(data), type);
          }
        }
      }
    } catch (error) {
      if (!(error instanceof ApiError)) {
        reportError(error);
      } else if (!error.temporary) {
        refusal = error;
      }
    }
    if (replaced()) {
      return;
    }
    after(refusal ? longestPause : pause * (0.5 + Math.random()), connect);
    pause = Math.min(pause * 2, longestPause);
    enter(refusal ? "refused" : "offline", refusal);
  }

  function reconnect() {
    pause = firstPause;
    enter("connecting");
    void connect();
  }

  const { signal } = following;
  addEventListener("online", reconnect, { signal });
  addEventListener("offline", reconnect, { signal });
  document.addEventListener(
    "visibilitychange",
    () => {
      if (!document.hidden) {
        reconnect();
      }
    },
    { signal },
  );
  queueMicrotask(() => {
    if (!signal.aborted) {
      reconnect();
    }
  });
  return {
    reconnect,
    close() {
      following.abort();
      current.abort();
      clearTimeout(timer);
    },
  };
}

/**
 * Yields the events that each chunk completes, until the response ends or breaks.
 * @param {Response} response
 * @returns {AsyncGenerator<{data: string, type: string}[]>}
 */
async function* read(response) {
  // A hotspot's sign-in page is no stream, whatever its status.
  if (!response.body || !response.headers.get("Content-Type")?.startsWith("text/event-stream")) {
    return;
  }
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  while (true) {
    const chunk = await reader.read().catch(() => undefined);
    if (!chunk || chunk.done) {
      return;
    }
    const blocks = (rest + chunk.value).split(/\r?\n\r?\n/);
    rest = blocks.pop() ?? "";
    yield blocks
      .map((block) => ({ data: field(block, "data").join("\n"), type: field(block, "event").pop() ?? "message" }))
      .filter((event) => event.data);
  }
}

/**
 * @param {string} block
 * @param {string} name
 * @returns {string[]}
 */
function field(block, name) {
  const lines = block.split(/\r?\n/).filter((line) => line.startsWith(`${name}:`));
  return lines.map((line) => line.slice(name.length + 1).replace(/^ /, ""));
}
