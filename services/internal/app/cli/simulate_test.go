package cli

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/client"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/study/simulate"
)

const simulatedDate = "2999-03-01"

func playLocally(t *testing.T, s *simulate.Scenario, edit ...func(*simulate.Options)) *simulate.Result {
	t.Helper()
	local, err := startLocalServices(t.Context(), &config.Config{
		Listen:  "127.0.0.1:0",
		MaxBody: 64 << 20,
		Solver: config.Solver{
			Engine:      "auto",
			TimeLimit:   300 * time.Millisecond,
			Threads:     2,
			Concurrency: 2,
			MemoryLimit: 1 << 30,
		},
	}, rig.QuietLogger(t), "test")
	rig.Must(t, err)
	defer func() { rig.Must(t, local.Stop()) }()
	o := simulate.Options{
		Server: &client.Client{Server: local.URL, Token: local.Token, Network: "n"},
		Plans:  local.Plans,
		Settle: 50 * time.Millisecond,
	}
	for _, e := range edit {
		e(&o)
	}
	result, err := simulate.Play(t.Context(), s, o)
	rig.Must(t, err)
	return result
}

// The days run from easy to hopeless: the last have a driver for 18 requests,
// and drives of up to twice their planned time. Every other has three labs,
// opening hours and breaks.
func TestSeededDaysEndWithEveryRequestAccountedFor(t *testing.T) {
	rig.SkipIfShort(t)
	for seed := range rig.Seeds(6) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			troubles := simulate.Troubles{Late: 0.3, NotReady: 0.1, Delay: 0.2 * float64(seed%6), Upsets: true}
			d := simulate.Scattered(simulatedDate, 36, 4-int(seed%6)/2, seed)
			if seed%2 == 1 {
				d = simulate.Region(simulatedDate, 36, len(d.Drivers), seed, true)
			}
			r := playLocally(t, simulate.NewScenario(d, troubles, seed))
			if len(r.Faults) > 0 || r.Disturbed {
				t.Errorf("disturbed: %v\n%s", r.Disturbed, strings.Join(r.Faults, "\n"))
			}
			if r.Delivered+r.Cancelled+r.Unassigned != 36 || r.Delivered < 20 || r.Plans < r.Events || r.Tours == 0 ||
				len(r.Moved) == 0 {
				t.Errorf("%+v", r)
			}
		})
	}
}

func TestADayWithNoTroubleEndsAsItWasPlanned(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	s := simulate.NewScenario(simulate.Scattered(simulatedDate, 24, 3, 1), simulate.Troubles{}, 1)
	r := playLocally(t, s)
	plain, err := simulate.Insertion(t.Context(), s, r.Night)
	rig.Must(t, err)
	// Drivers act on whole seconds.
	for _, got := range []float64{r.Objective, plain.Objective} {
		if got < r.Night.Objective*0.97 || got > r.Night.Objective*1.01 || len(r.Faults) > 0 {
			t.Errorf("the day came to %v, and the night's plan to %v: %v", got, r.Night.Objective, r.Faults)
		}
	}
}

func TestAPlanThatUndoesAPickupIsAFault(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	scenario := simulate.NewScenario(simulate.Scattered(simulatedDate, 9, 1, 2), simulate.Troubles{}, 2)
	r := playLocally(t, scenario, func(o *simulate.Options) {
		forged := make(chan *published.Plan)
		published := o.Plans
		o.Plans = forged
		go func() {
			for {
				select {
				case plan := <-published:
					if stop := &plan.Tours[0].Trips[0].Stops[0]; stop.State == day.Done {
						stop.State = ""
						plan.Version += 1e6
					}
					select {
					case forged <- plan:
					case <-t.Context().Done():
					}
				case <-t.Context().Done():
					return
				}
			}
		}()
	})
	if len(r.Faults) == 0 || !strings.Contains(r.Faults[0], "wrong_past") {
		t.Errorf("faults: %q", r.Faults)
	}
}

func TestANightShiftIsPlayedWithItsBreakAndItsPrice(t *testing.T) {
	t.Parallel()
	d, err := day.Parse([]byte(`{"date": "2026-12-21", "waiting_price": 2,
		"sites": [{"id": "L"}, {"id": "A", "hours": [["00:00", "24:00"]]}], "labs": [{"id": "main", "site": "L"}],
		"drivers": [{"id": "d", "available": ["22:00", "06:00"],
			"break": {"minutes": 30, "window": ["01:00", "01:30"]}}],
		"requests": [{"id": "a", "site": "A", "ready": "23:50"}, {"id": "b", "site": "A", "ready": "25:05"}],
		"travel": {"minutes": [[0, 20], [20, 0]]}}`), time.Now())
	rig.Must(t, err)
	r := playLocally(t, simulate.NewScenario(simulate.Moved(d, simulatedDate), simulate.Troubles{}, 1))
	// a waits 20 minutes. b waits for the break to end at 01:30 and for two drives, 65.
	if r.Delivered != 2 || math.Abs(r.Objective-2*(20+65)) > 0.5 || len(r.Faults) > 0 {
		t.Errorf("%d delivered at a cost of %g, want 2 at 170: %v", r.Delivered, r.Objective, r.Faults)
	}
}

func TestATroubledTownEndsWithEveryRequestAccountedFor(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	troubles := simulate.Troubles{Late: 0.25, NotReady: 0.05, Delay: 0.3, Upsets: true}
	r := playLocally(t, simulate.NewScenario(simulate.Town(simulatedDate, 56, 3, 0), troubles, 0))
	if len(r.Faults) > 0 || r.Delivered+r.Cancelled+r.Unassigned != 56 || r.Delivered < 40 {
		t.Errorf("%+v\n%s", r.Outcome, strings.Join(r.Faults, "\n"))
	}
}
