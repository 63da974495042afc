// The shapes that the server sends. See docs/openapi.json.

/** @typedef {"under_way" | "done"} State */
/** @typedef {"routine" | "urgent" | "stat"} Priority */
/** @typedef {{request?: string, limit: string, late_minutes: number}} Miss */
/**
 * @typedef {object} Stop
 * @property {string} site
 * @property {string} arrive_at
 * @property {string} leave_at
 * @property {string[]} requests
 * @property {State} [state]
 * @property {boolean} [lockbox]
 * @property {Miss[]} [late]
 */
/** @typedef {{site: string, start_at: string, end_at: string}} Break */
/** @typedef {{site: string, depart_at: string, arrive_at: string}} Leg */
/**
 * @typedef {object} Trip
 * @property {string} [from]
 * @property {string} lab
 * @property {string} depart_at
 * @property {string} arrive_at
 * @property {Stop[]} stops
 * @property {State} [state]
 * @property {Miss[]} [late]
 * @property {Break} [break]
 * @property {Leg} [then]
 */
/** @typedef {{from: string, until: string}} Window */
/**
 * @typedef {object} Site
 * @property {string} id
 * @property {string} [name]
 * @property {string} [address]
 * @property {string} [notes]
 * @property {number} [lat]
 * @property {number} [lon]
 * @property {Window[]} [hours_at]
 */
/** @typedef {{id: string, site: Site}} Lab */
/**
 * @typedef {object} Request
 * @property {string} id
 * @property {Priority} priority
 * @property {string} [specimen]
 * @property {string} [ready_at]
 * @property {string} [due_at]
 * @property {string} [deliver_by_at]
 * @property {Window[]} [windows_at]
 * @property {string[]} [needs]
 * @property {number} [size]
 * @property {string[]} [labs]
 */
/**
 * @typedef {object} Details
 * @property {string} [driver_name]
 * @property {boolean} [off]
 * @property {Site} lab
 * @property {Lab[]} [labs]
 * @property {Site[]} sites
 * @property {Site[]} [other_sites]
 * @property {Request[]} requests
 * @property {number} [break_minutes]
 */
/**
 * @typedef {object} Tour
 * @property {string} date
 * @property {string} [timezone]
 * @property {number} version
 * @property {string} [now_at]
 * @property {Trip[]} trips
 * @property {Details} [details]
 */

/** @typedef {"departed" | "picked_up" | "not_ready" | "delivered" | "breakdown" | "resumed" | "break"} EventType */
/**
 * @typedef {object} DriverEvent
 * @property {string} id
 * @property {EventType} type
 * @property {string[]} requests
 * @property {string} at
 * @property {string} [ready]
 * @property {string} [lab]
 * @property {number} [unknownTo] the phone's own note: tours up to this version were planned without the event
 */

export {};
