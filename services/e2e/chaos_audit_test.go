//go:build linux

package e2e

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// audit waits for a day to settle, and compares it with what was acknowledged.
// It waits out a difference that can still go away, and fails at once on any other.
func (d *chaosDay) audit() {
	d.until(d.path+" to settle", func() error {
		plan, err := d.auditPlan()
		if err != nil {
			return err
		}
		return d.auditTours(plan)
	})
	d.until(d.path+" to be read", d.auditStoredPlans)
	for _, event := range d.events {
		d.auditTrail(event)
	}
}

// readPlan fetches the newest plan. Reads take turns, so none may find an older
// plan than the last did.
func (d *chaosDay) readPlan() error {
	d.planMu.Lock()
	defer d.planMu.Unlock()
	var plan published.Plan
	err := d.call("publisher", "GET", d.path+"/plan", nil, &plan)
	if err != nil && !errors.Is(err, broker.ErrNotFound) {
		return err
	}
	older := plan.Version < d.plan.Version || plan.Revision < d.plan.Revision
	replaced := plan.Version == d.plan.Version && !plan.PublishedAt.Equal(d.plan.PublishedAt)
	if older || replaced {
		d.fail("%s: the plan went back, from version %d of revision %d to %d of %d",
			d.path, d.plan.Version, d.plan.Revision, plan.Version, plan.Revision)
	}
	d.plan = plan
	return err
}

func (d *chaosDay) lastPlan() published.Plan {
	d.planMu.Lock()
	defer d.planMu.Unlock()
	return d.plan
}

// auditRequests returns the day's revision, once it holds what was acknowledged.
func (d *chaosDay) auditRequests() (uint64, error) {
	var page api.Page
	if err := d.call("ingest", "GET", d.path+"/requests", nil, &page); err != nil {
		return 0, err
	}
	for id, wanted := range d.wanted {
		held := slices.ContainsFunc(page.Requests, func(r day.Request) bool { return r.ID == id })
		switch {
		case held && !wanted:
			d.fail("%s: the cancelled request %s is back", d.path, id)
		case wanted && !held && d.queued[id]:
			return 0, fmt.Errorf("the acknowledged request %s is missing", id)
		case wanted && !held:
			d.fail("%s: the acknowledged request %s is missing", d.path, id)
		}
	}
	return page.Revision, nil
}

func (d *chaosDay) auditPlan() (published.Plan, error) {
	revision, err := d.auditRequests()
	if err == nil {
		err = d.readPlan()
	}
	plan := d.lastPlan()
	if err != nil || !plan.Final || plan.Revision < revision {
		notFinal := fmt.Errorf("no final plan of revision %d: version %d is of %d",
			revision, plan.Version, plan.Revision)
		return plan, errors.Join(err, notFinal)
	}
	var wanted []string
	for id := range d.wanted {
		if d.wanted[id] {
			wanted = append(wanted, id)
		}
	}
	// No request here has a limit, so none may be left unassigned.
	served := rig.Served(plan.Tours...)
	slices.Sort(served)
	slices.Sort(wanted)
	if !slices.Equal(served, wanted) || len(plan.Unassigned) > 0 {
		d.fail("%s: the final plan serves %v and leaves %v, but %v were acknowledged",
			d.path, served, plan.Unassigned, wanted)
	}
	var file json.RawMessage
	if err := d.call("ingest", "GET", d.path, nil, &file); err != nil {
		return plan, err
	}
	stands, err := day.Parse(file, time.Now())
	d.must(err)
	if violations := check.Plan(stands, &plan.Plan); len(violations) > 0 {
		d.fail("%s: the final plan breaks rules: %v", d.path, violations)
	}
	return plan, nil
}

func (d *chaosDay) auditTours(plan published.Plan) error {
	for _, v := range d.drivers {
		var stored published.Tour
		if err := d.call("publisher", "GET", d.path+"/drivers/"+v.id+"/tour", nil, &stored); err != nil {
			return err
		}
		v.hear(stored, unknownSequence, &published.Tour{})
		if !stored.Drives(tripsOf(plan, v.id)) {
			return fmt.Errorf("%s has a tour of plan %d, not of the final plan %d",
				v.id, stored.PlanVersion, plan.Version)
		}
		overSSE, overNATS := v.newest()
		for way, tour := range map[string]published.Tour{"by its stream": overSSE, "on NATS": overNATS} {
			if tour.Version != stored.Version || !tour.Drives(stored.Trips) {
				return fmt.Errorf("%s is not on the newest tour %s: it has version %d of %d",
					v.id, way, tour.Version, stored.Version)
			}
		}
	}
	return nil
}

// auditStoredPlans finds a plan that went back too briefly for a read to see it.
func (d *chaosDay) auditStoredPlans() error {
	stream, err := d.js.Stream(d.ctx, "LABROUTE_PLANS")
	if err != nil {
		return err
	}
	var last published.Plan
	for next := uint64(1); ; {
		msg, err := stream.GetMsg(d.ctx, next, jetstream.WithGetMsgSubject(d.subject("plans")))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return errorUnless(last.Version > 0, "no plan is stored")
		}
		if err != nil {
			return err
		}
		var plan published.Plan
		d.must(json.Unmarshal(msg.Data, &plan))
		if plan.Version <= last.Version || plan.Revision < last.Revision {
			d.fail("%s: the plan went back, from version %d of revision %d to %d of %d",
				d.path, last.Version, last.Revision, plan.Version, plan.Revision)
		}
		last = plan
		next = msg.Sequence + 1
	}
}

func (d *chaosDay) auditTrail(event ledger.Event) {
	var custody ledger.Custody
	d.send("GET", d.path+"/requests/"+event.Requests[0], nil, &custody)
	steps := slices.DeleteFunc(slices.Clone(custody.Trail), func(s ledger.Step) bool {
		return s.Step != string(event.Type)
	})
	if len(steps) != 1 || steps[0].Driver != event.Driver || !steps[0].At.Equal(event.At) {
		d.fail("%s: the acknowledged event %s is not once in the custody trail %+v", d.path, event.ID, custody.Trail)
	}
}

func (c *chaos) parked() []broker.Parked {
	var page api.ParkedPage
	c.send("GET", api.ParkedPath, nil, &page)
	return page.Parked
}

func (c *chaos) expectNothingParked() {
	if list := c.parked(); len(list) > 0 {
		c.fail("a healthy message was parked: %+v", list)
	}
}
