// The shapes that the HTTP API sends, as far as the console reads them.

/** @typedef {Record<string, any>} Item An object whose other keys must survive an edit. */
/** @typedef {string | number} Time A wall-clock time, an instant, or minutes since midnight. */
/** @typedef {{role: string, name?: string, network?: string, expires_at?: string}} Holder */
/** @typedef {{tile_url: string, attribution: string, leaflet: boolean}} Config */
/** @typedef {{id: string, name?: string, lat?: number, lon?: number, address?: string, notes?: string, hours?: Time[][], lockbox?: boolean}} Site */
/**
 * @typedef {{id: string, name?: string, available?: (Time | null)[], max_shift_minutes?: number, off?: boolean, usual?: boolean,
 *   lab?: string, start?: string, end?: string, abilities?: string[], capacity?: number, fixed_cost_minutes?: number,
 *   break?: {minutes: number, window: Time[]}}} Driver
 */
/** @typedef {Item & {timezone?: string, sites: Site[], labs: Item[], drivers: Driver[]}} Network */
/**
 * @typedef {{id: string, site: string, ready: Time, priority?: string, specimen?: string, driver?: string,
 *   labs?: string[], needs?: string[], size?: number, windows?: Time[][], no_lockbox?: boolean}} Pickup
 */
/** @typedef {{request?: string, limit: string, late_minutes: number}} Miss */
/** @typedef {{step: string, at: string, by?: string, driver?: string, plan_version?: number, detail?: string}} Step */
/**
 * @typedef {object} Custody
 * @property {Pickup} request
 * @property {string} status
 * @property {string} ready_at
 * @property {string} [driver]
 * @property {string} [lab]
 * @property {string} [pinned]
 * @property {string} [not_before]
 * @property {string} [due_at]
 * @property {string} [deliver_by]
 * @property {string} [pickup_at]
 * @property {string} [arrive_at]
 * @property {string} [promised_at]
 * @property {Miss[]} [late]
 * @property {string} [reason]
 * @property {string} [detail]
 * @property {Step[]} [trail]
 */
/** @typedef {{site: string, arrive_min: number, leave_min: number, requests: string[], state?: string, lockbox?: boolean, late?: Miss[]}} Stop */
/** @typedef {{site?: string, start_min: number, end_min: number}} Break One that was reported has no site. */
/** @typedef {{site: string, depart_min: number, arrive_min: number}} Leg */
/** @typedef {{from?: string, lab: string, depart_min: number, arrive_min: number, stops: Stop[], state?: string, late?: Miss[], break?: Break, then?: Leg}} Trip */
/**
 * @typedef {object} Plan
 * @property {number} version
 * @property {number} revision
 * @property {boolean} final
 * @property {string} status
 * @property {number} objective
 * @property {{waiting: number, fixed: number, driving: number}} [costs]
 * @property {number | null} bound
 * @property {number | null} gap
 * @property {string} [travel_source]
 * @property {string} [now_at]
 * @property {{driver: string, trips: Trip[]}[]} tours
 */
/** @typedef {{request: string, kind: string, driver?: string, was_driver?: string, arrive_min?: number, delay_minutes?: number, reason?: string}} Change */
/** @typedef {{version: number, at: string, now_at?: string, counts: Record<string, number>, changes: Change[]}} Version */
/** @typedef {{driver: string, version: number, seen_version?: number, seen_at?: string}} Seen */
/**
 * @typedef {object} Day All that has been read of one day.
 * @property {Custody[]} requests
 * @property {number} revision
 * @property {Driver[]} drivers
 * @property {string[]} brokenDown drivers' ids
 * @property {{driver: string, at: string}[]} breaks those that drivers have begun
 * @property {Version[]} versions
 * @property {Seen[]} seen
 * @property {Plan} [plan]
 */

export {};
