package table

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

var pickupTimes = []string{"ready", "due", "deliver_by", "collected_at"}

// pickups reads what requests and standing orders have in common.
type pickups struct {
	*reader
	sites, labs, drivers, specimens *directory
	abilities                       spellings
	clock                           day.Clock
	// kept holds the rows that gave an item, and seen the first use of each id.
	kept []row
	seen map[string]firstUse
}

type firstUse struct {
	row, count  int
	fingerprint [sha256.Size]byte
	cargo       cargo
}

func (r *reader) pickups(date, timezone string) *pickups {
	clock, _ := day.NewClock(date, timezone) // both are valid
	return &pickups{
		reader:    r,
		clock:     clock,
		seen:      make(map[string]firstUse, len(r.rows)),
		sites:     siteDirectory(r.day.Sites),
		labs:      labDirectory(r.day),
		abilities: abilitiesOf(r.day.Drivers),
		drivers:   driverDirectory("driver", r.day.Drivers),
		specimens: specimenDirectory(r.day.SpecimenTypes),
	}
}

func (p *pickups) read(w row, rowDate string) day.Request {
	q := day.Request{
		ID:          p.text(w, "id"),
		Site:        p.referencedID(w, "site", p.sites),
		Priority:    p.priority(w),
		Specimen:    p.referencedID(w, "specimen", p.specimens),
		Driver:      p.referencedID(w, "driver", p.drivers),
		DeliverBy:   p.time(w, "deliver_by", p.value(w, "deliver_by"), rowDate),
		CollectedAt: p.time(w, "collected_at", p.value(w, "collected_at"), rowDate),
	}
	q.Ready, q.Due = p.span(w, "ready", "due", "window", rowDate)
	p.readCargo(w, &q, rowDate)
	return q
}

// fingerprint is a digest of what a request, and any more text, says. Ids are made
// from it, so it must not change. The extra fields are left out, or reading them
// would make every row a new request.
func (p *pickups) fingerprint(q *day.Request, more []string) [sha256.Size]byte {
	texts := slices.Concat(more, []string{q.Site, string(cmp.Or(q.Priority, day.Routine)), q.Specimen, q.Driver})
	for _, t := range []day.Time{q.Ready, q.Due, q.DeliverBy, q.CollectedAt} {
		texts = append(texts, strconv.FormatFloat(p.clock.Minutes(t, math.Inf(1)), 'g', -1, 64))
	}
	return sha256.Sum256([]byte(strings.Join(texts, "\x00")))
}

// admit reports whether q is an item of its own, and not a repeat. With no id
// column it makes q's id from its fingerprint, so that the id is the same in any
// file, and no row can take another's. Rows that say the same are then numbered.
func (p *pickups) admit(w row, q *day.Request, prefix string, more ...string) bool {
	fingerprint := p.fingerprint(q, more)
	if !p.has("id") {
		q.ID = prefix + hex.EncodeToString(fingerprint[:6])
	}
	first, repeated := p.seen[q.ID]
	switch {
	case !repeated || q.ID == "":
		p.seen[q.ID] = firstUse{w.number, 1, fingerprint, cargoOf(*q)}
	case !p.has("id"):
		first.count++
		p.seen[q.ID] = first
		q.ID = fmt.Sprintf("%s-%d", q.ID, first.count)
	case first.fingerprint == fingerprint && first.cargo == cargoOf(*q):
		p.warnAt(w.number, "", "repeats %s, and is merged with it", p.rowName(first.row))
		return false
	default:
		p.fault(w, "id", "%s is also the id in %s, which says something else", quote(q.ID), p.rowName(first.row))
		q.ID = "" // its other faults are still wanted
	}
	p.kept = append(p.kept, w)
	return true
}

// networkFor returns a network in which the references of n requests hold.
func (p *pickups) networkFor(n int, request func(int) day.Request) *day.Day {
	sites := map[string]bool{}
	drivers := map[string]bool{}
	for i := range n {
		q := request(i)
		sites[q.Site] = true
		drivers[q.Driver] = true
	}
	d := p.minimalNetwork(sites, drivers)
	d.SpecimenTypes = p.day.SpecimenTypes
	return d
}

func (r *reader) readOrders() {
	r.learnConventions(pickupTimes, "first_date", "last_date")
	p := r.pickups(anyDate, "")
	var orders []day.StandingOrder
	for _, w := range r.rows {
		o := day.StandingOrder{
			Request:    p.read(w, ""),
			Weekdays:   r.weekdays(w),
			FirstDate:  r.date(w, "first_date"),
			LastDate:   r.date(w, "last_date"),
			OnHolidays: r.yes(w, "on_holidays"),
		}
		weekdays := strings.Join(o.Weekdays, " ")
		if p.admit(w, &o.Request, "s-", weekdays, o.FirstDate, o.LastDate, strconv.FormatBool(o.OnHolidays)) {
			orders = append(orders, o)
		}
	}
	if r.day.Schedule != nil {
		old := byID(r.day.Schedule.StandingOrders, func(o day.StandingOrder) string { return o.ID })
		for i := range orders {
			r.keepCargo(&orders[i].Request, old[orders[i].ID].Request)
		}
	}
	validate(r, []string{"schedule", "standing_orders"}, orders, p.kept, func(part []day.StandingOrder) *day.Day {
		d := p.networkFor(len(part), func(i int) day.Request { return part[i].Request })
		d.Schedule = &day.Schedule{StandingOrders: part}
		return d
	})
	r.Items = len(orders)
	if orders != nil || r.day.Schedule != nil {
		ownSchedule(r.day).StandingOrders = orders
	}
}
