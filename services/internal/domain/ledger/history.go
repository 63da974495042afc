package ledger

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// These bound a day's history, which every process that reads the day holds.
const (
	keptVersions      = 200
	keptChanges       = 2000
	changesPerVersion = 200
)

// ChangeKind says what a plan did with a request.
type ChangeKind string

// The kinds of change.
const (
	ChangeUnassigned ChangeKind = "unassigned"
	ChangeMoved      ChangeKind = "moved"
	ChangeAdded      ChangeKind = "added"
	ChangeCancelled  ChangeKind = "cancelled"
	ChangeRetimed    ChangeKind = "retimed"
)

// byConsequence orders the changes of a version.
var byConsequence = []ChangeKind{ChangeUnassigned, ChangeMoved, ChangeAdded, ChangeCancelled, ChangeRetimed}

// PlanChange is how one request's place differs from the plan before.
type PlanChange struct {
	Request   string     `json:"request"`
	Kind      ChangeKind `json:"kind" enum:"unassigned,moved,added,cancelled,retimed"`
	Driver    string     `json:"driver,omitempty"`
	WasDriver string     `json:"was_driver,omitempty"`
	Arrive    float64    `json:"arrive_min,omitempty" doc:"The arrival at the lab by this plan."`
	Delay     float64    `json:"delay_minutes,omitempty" doc:"How much later that is than by the plan before."`
	Reason    day.Reason `json:"reason,omitempty" doc:"Why it is unassigned."`
}

// PlanVersion is what one plan changed.
type PlanVersion struct {
	Version uint64             `json:"version"`
	At      time.Time          `json:"at" doc:"When it went out."`
	Now     time.Time          `json:"now_at,omitzero" doc:"The day's clock, if the day was under way."`
	Counts  map[ChangeKind]int `json:"counts" doc:"How many changes there were of each kind, listed or not."`
	Changes []PlanChange       `json:"changes" doc:"The weightiest first. Long lists are cut short, and old ones emptied."`
}

// history is what each plan changed, the oldest first. A plan that changed
// nothing is left out.
type history struct {
	versions []PlanVersion
}

// remember is told of each plan before the day takes it in.
func (h *history) remember(d *Day, e *Entry) {
	changes := d.changesBy(e.Published)
	if changes == nil {
		return
	}
	v := PlanVersion{Version: e.Published.Version, At: e.At, Now: e.Published.Now, Counts: map[ChangeKind]int{}}
	for _, c := range changes {
		v.Counts[c.Kind]++
	}
	slices.SortStableFunc(changes, func(a, b PlanChange) int {
		return cmp.Or(
			slices.Index(byConsequence, a.Kind)-slices.Index(byConsequence, b.Kind),
			cmp.Compare(math.Abs(b.Delay), math.Abs(a.Delay)),
		)
	})
	v.Changes = slices.Clone(changes[:min(len(changes), changesPerVersion)])
	h.versions = append(slices.Delete(h.versions, 0, max(0, len(h.versions)+1-keptVersions)), v)
	listed := 0
	for i := range slices.Backward(h.versions) {
		listed += len(h.versions[i].Changes)
		if listed > keptChanges {
			h.versions[i].Changes = []PlanChange{}
		}
	}
}

// changesBy compares a plan with the last. A shift of under a minute is no change.
func (d *Day) changesBy(p *Published) (changes []PlanChange) {
	placed := map[string]bool{}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			for _, id := range requestsOf(&trip) {
				s := d.slot(id)
				placed[id] = true
				if s == nil {
					continue
				}
				was := s.placement
				c := PlanChange{
					Request: id,
					Driver:  tour.Driver,
					Arrive:  trip.ArriveMin,
					Delay:   math.Round((trip.ArriveMin-was.arrive)*100) / 100,
				}
				switch {
				case was.driver == "":
					c.Kind, c.Delay = ChangeAdded, 0
				case was.driver != tour.Driver:
					c.Kind = ChangeMoved
					c.WasDriver = was.driver
				case math.Abs(c.Delay) >= 1:
					c.Kind = ChangeRetimed
				default:
					continue
				}
				changes = append(changes, c)
			}
		}
	}
	for _, u := range p.Unassigned {
		if s := d.slot(u.Request); s != nil && s.placement.unassigned.Reason == "" {
			placed[u.Request] = true
			changes = append(
				changes,
				PlanChange{Request: u.Request, Kind: ChangeUnassigned, WasDriver: s.placement.driver, Reason: u.Reason},
			)
		}
	}
	for _, tour := range p.Tours {
		for _, trip := range d.Plan.tours[tour.Driver] {
			for _, id := range requestsOf(&trip) {
				// One that was collected all the same leaves the tour by being delivered.
				if _, cancelled := d.Lookup(id); cancelled && !placed[id] && d.replay().parcel(id).driver == "" {
					changes = append(changes, PlanChange{Request: id, Kind: ChangeCancelled, WasDriver: tour.Driver})
				}
			}
		}
	}
	return changes
}

// History returns what the day's plans changed, the newest first. It is never
// nil. The caller may keep it, but must not change what its versions hold.
func (d *Day) History() []PlanVersion {
	versions := append([]PlanVersion{}, d.history.versions...)
	slices.Reverse(versions)
	return versions
}
