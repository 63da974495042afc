// Makes random ids. A page that is served over plain HTTP has no crypto.randomUUID.

/** @type {(bytes: number) => string} Returns this many random bytes in hexadecimal. */
export function randomHex(bytes) {
  const values = crypto.getRandomValues(new Uint8Array(bytes));
  return Array.from(values, (value) => value.toString(16).padStart(2, "0")).join("");
}
