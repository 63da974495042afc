package ledger

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/round"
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

// kindsByImportance orders the changes of a version.
var kindsByImportance = []ChangeKind{ChangeUnassigned, ChangeMoved, ChangeAdded, ChangeCancelled, ChangeRetimed}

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

// History returns what the day's plans changed, the newest first. The list is never
// nil. The caller may keep it, but must not change what its versions hold.
func (d *Day) History() []PlanVersion {
	versions := append([]PlanVersion{}, d.history.versions...)
	slices.Reverse(versions)
	return versions
}

// add records the changes of the plan that an entry publishes.
func (h *history) add(e *Entry, changes []PlanChange) {
	if len(changes) == 0 {
		return
	}
	counts := map[ChangeKind]int{}
	for _, change := range changes {
		counts[change.Kind]++
	}
	slices.SortStableFunc(changes, compareImportance)
	h.versions = append(h.versions, PlanVersion{
		Version: e.Published.Version,
		At:      e.At,
		Now:     e.Published.Now,
		Counts:  counts,
		Changes: slices.Clone(changes[:min(len(changes), changesPerVersion)]),
	})
	h.trim()
}

// trim drops the oldest versions, and empties the lists of older ones, to keep within the bounds.
func (h *history) trim() {
	if excess := len(h.versions) - keptVersions; excess > 0 {
		h.versions = slices.Delete(h.versions, 0, excess)
	}
	listed := 0
	for i := range slices.Backward(h.versions) {
		listed += len(h.versions[i].Changes)
		if listed > keptChanges {
			h.versions[i].Changes = []PlanChange{}
		}
	}
}

// compareImportance orders changes by their kind, and then by the greater shift in time.
func compareImportance(a, b PlanChange) int {
	return cmp.Or(
		cmp.Compare(slices.Index(kindsByImportance, a.Kind), slices.Index(kindsByImportance, b.Kind)),
		cmp.Compare(math.Abs(b.Delay), math.Abs(a.Delay)),
	)
}

// changesBy compares a plan with the last one.
func (d *Day) changesBy(record *PlanRecord) (changes []PlanChange) {
	inPlan := map[string]bool{}
	for _, tour := range record.Tours {
		for _, trip := range tour.Trips {
			for _, id := range requestsOf(&trip) {
				inPlan[id] = true
				if change, changed := d.changeOfPlace(id, tour.Driver, trip.ArriveMin); changed {
					changes = append(changes, change)
				}
			}
		}
	}
	for _, unassigned := range record.Unassigned {
		s := d.slot(unassigned.Request)
		if s == nil || s.placement.isUnassigned() {
			continue
		}
		inPlan[unassigned.Request] = true
		changes = append(changes, PlanChange{
			Request:   unassigned.Request,
			Kind:      ChangeUnassigned,
			WasDriver: s.placement.driver,
			Reason:    unassigned.Reason,
		})
	}
	for _, tour := range record.Tours {
		changes = append(changes, d.cancellationsFrom(tour.Driver, inPlan)...)
	}
	return changes
}

// changeOfPlace compares a request's new driver and arrival with those of the last
// plan. A shift of under a minute is no change.
func (d *Day) changeOfPlace(id, driver string, arriveMin float64) (change PlanChange, changed bool) {
	s := d.slot(id)
	if s == nil {
		return PlanChange{}, false
	}
	was := s.placement
	change = PlanChange{Request: id, Driver: driver, Arrive: arriveMin}
	if !was.isAssigned() {
		change.Kind = ChangeAdded
		return change, true
	}
	change.Delay = round.Hundredths(arriveMin - was.arriveMin)
	if was.driver != driver {
		change.Kind = ChangeMoved
		change.WasDriver = was.driver
		return change, true
	}
	change.Kind = ChangeRetimed
	return change, math.Abs(change.Delay) >= 1
}

// cancellationsFrom lists the cancelled requests that a new plan takes out of a driver's tour.
func (d *Day) cancellationsFrom(driver string, inPlan map[string]bool) (changes []PlanChange) {
	for _, trip := range d.Plan.trips[driver] {
		for _, id := range requestsOf(&trip) {
			_, cancelled := d.Lookup(id)
			// A request that was collected all the same leaves the tour by being delivered.
			if cancelled && !inPlan[id] && !d.reported().request(id).isCollected() {
				changes = append(changes, PlanChange{Request: id, Kind: ChangeCancelled, WasDriver: driver})
			}
		}
	}
	return changes
}
