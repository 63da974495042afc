// Puts numbers into words.

/** @type {(n: number, one: string, many?: string) => string} Writes a number with its noun, such as "2 stops". */
export function count(n, one, many = `${one}s`) {
  return `${n.toLocaleString("en")} ${n === 1 ? one : many}`;
}

/** @type {(minutes: number) => string} Writes whole minutes as "2 h" or "2 h 5 min". */
export function hoursAndMinutes(minutes) {
  const hours = Math.floor(minutes / 60);
  const rest = minutes % 60;
  return rest === 0 ? `${hours} h` : `${hours} h ${rest} min`;
}
