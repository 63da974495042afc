// The shapes that the server sends. See docs/lab/guide.md.

/** @typedef {"under_way" | "done"} State */
/** @typedef {"routine" | "urgent" | "stat"} Priority */
/** @typedef {{request?: string, limit: string, late_minutes: number}} Miss */
/** @typedef {{site: string, arrive_at: string, leave_at: string, requests: string[], state?: State, lockbox?: boolean, late?: Miss[]}} Stop */
/** @typedef {{site: string, start_at: string, end_at: string}} Break */
/** @typedef {{site: string, depart_at: string, arrive_at: string}} Leg */
/** @typedef {{from?: string, lab: string, depart_at: string, arrive_at: string, stops: Stop[], state?: State, late?: Miss[], break?: Break, then?: Leg}} Trip */
/** @typedef {{from: string, until: string}} Window */
/** @typedef {{id: string, name?: string, address?: string, notes?: string, lat?: number, lon?: number, hours_at?: Window[]}} Site */
/** @typedef {{id: string, site: Site}} Lab */
/**
 * @typedef {{id: string, priority: Priority, specimen?: string, ready_at?: string, due_at?: string, deliver_by_at?: string,
 *   windows_at?: Window[], needs?: string[], size?: number, labs?: string[]}} Request
 */
/** @typedef {{driver_name?: string, off?: boolean, lab: Site, labs?: Lab[], sites: Site[], other_sites?: Site[], requests: Request[], break_minutes?: number}} Details */
/** @typedef {{date: string, timezone?: string, version: number, now_at?: string, trips: Trip[], details?: Details}} Tour */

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
