// The shapes that the HTTP API sends, as far as the console reads them.

/** @typedef {Record<string, any>} Item An object whose other keys must survive an edit. */
/** @typedef {string | number} Time A wall-clock time, an instant, or minutes since midnight. */
/** @typedef {{role: string, name?: string, network?: string, expires_at?: string}} Holder */
/** @typedef {{tile_url: string, attribution: string, leaflet: boolean}} Config */
/**
 * @typedef {object} Site
 * @property {string} id
 * @property {string} [name]
 * @property {number} [lat]
 * @property {number} [lon]
 * @property {string} [address]
 * @property {string} [notes]
 * @property {Time[][]} [hours]
 * @property {boolean} [lockbox]
 */
/**
 * @typedef {object} Driver
 * @property {string} id
 * @property {string} [name]
 * @property {(Time | null)[]} [available]
 * @property {number} [max_shift_minutes]
 * @property {boolean} [off]
 * @property {boolean} [usual]
 * @property {string} [lab]
 * @property {string} [start]
 * @property {string} [end]
 * @property {string[]} [abilities]
 * @property {number} [capacity]
 * @property {number} [fixed_cost_minutes]
 * @property {{minutes: number, window: Time[]}} [break]
 */
/** @typedef {Item & {timezone?: string, sites: Site[], labs: Item[], drivers: Driver[]}} Network */
/**
 * @typedef {object} Pickup
 * @property {string} id
 * @property {string} site
 * @property {Time} ready
 * @property {string} [priority]
 * @property {string} [specimen]
 * @property {string} [driver]
 * @property {string[]} [labs]
 * @property {string[]} [needs]
 * @property {number} [size]
 * @property {Time[][]} [windows]
 * @property {boolean} [no_lockbox]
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
/**
 * @typedef {object} Stop
 * @property {string} site
 * @property {number} arrive_min
 * @property {number} leave_min
 * @property {string[]} requests
 * @property {string} [state]
 * @property {boolean} [lockbox]
 * @property {Miss[]} [late]
 */
/** @typedef {{site?: string, start_min: number, end_min: number}} Break One that was reported has no site. */
/** @typedef {{site: string, depart_min: number, arrive_min: number}} Leg */
/**
 * @typedef {object} Trip
 * @property {string} [from]
 * @property {string} lab
 * @property {number} depart_min
 * @property {number} arrive_min
 * @property {Stop[]} stops
 * @property {string} [state]
 * @property {Miss[]} [late]
 * @property {Break} [break]
 * @property {Leg} [then]
 */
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
/**
 * @typedef {object} Change
 * @property {string} request
 * @property {string} kind
 * @property {string} [driver]
 * @property {string} [was_driver]
 * @property {number} [arrive_min]
 * @property {number} [delay_minutes]
 * @property {string} [reason]
 */
/**
 * @typedef {object} Version
 * @property {number} version
 * @property {string} at
 * @property {string} [now_at]
 * @property {Record<string, number>} counts
 * @property {Change[]} changes
 */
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
