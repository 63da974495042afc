package solve

import (
	"cmp"
	"fmt"
	"log/slog"
	"runtime"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/worker"
)

// Engine chooses how a day is planned.
type Engine string

// The engines.
const (
	// Auto searches and proves at once, and stops when it has a proof.
	Auto Engine = "auto"
	// Search runs the search alone. It needs no HiGHS and proves no bound.
	Search Engine = "search"
	// MIP solves the replenishment-arc model on HiGHS.
	MIP Engine = "mip"
	// Routes solves that model's decomposition into tours, by column generation
	// on HiGHS, from one short search.
	Routes Engine = "routes"
)

// Form chooses between the two statements of the replenishment-arc model.
type Form string

// The forms of the MIP.
const (
	// Working is the tightened form, which carries every rule of a day.
	Working Form = "working"
	// Published is the form of Rocha, Otto and Goerigk. It refuses a day that
	// uses a rule which it cannot state.
	Published Form = "published"
)

// WarmStart is an earlier plan to begin from. It may be for another date and
// name other requests: stops are matched by site and time of day.
type WarmStart struct {
	Plan *day.Plan
	// Source is copied to the result's warm_start.source if this plan is used.
	Source string
}

// Options tunes a solve. The zero value is the default for each field.
type Options struct {
	// Engine defaults to Auto.
	Engine Engine
	// Form is the MIP engine's model. It defaults to Working.
	Form Form
	// NoMIPStart leaves the MIP engine to find its own solutions, as in the
	// paper: no search runs first, and HiGHS is given no start.
	NoMIPStart bool
	// Seed seeds the search.
	Seed uint64
	// Iterations, if positive, ends the search after that many iterations on
	// each thread. The Search engine then gives the same plan for the same
	// Seed, Iterations and Threads, provided that the context outlasts it.
	Iterations int64
	// Threads defaults to the number of cores.
	Threads int
	// WarmStarts are each repaired to fit the day, and the best is used. The
	// earlier one wins a tie.
	WarmStarts []WarmStart
	// Published is the plan of this same day that drivers have. If it has
	// tours it takes the place of WarmStarts, and a request leaves its driver
	// only for a gain above the day's move price. The bound takes no account of
	// that price.
	Published WarmStart
	// Steady says that only the day's progress has changed since Published.
	// Even a new order of stops must then gain the move price.
	Steady bool
	// HiGHSPath names the HiGHS library, or a folder that holds it. By default
	// the usual places are searched.
	HiGHSPath string
	// MemoryLimit caps the HiGHS child process, in bytes. It defaults to 4 GiB.
	MemoryLimit int64
	// OnPlan receives the first plan as soon as there is one, then plans with
	// a better rank or bound, at most 100 a second. Each has passed the
	// checker and is the receiver's to keep. Calls never overlap, and none
	// comes after Day returns. The final plan is returned, not sent.
	OnPlan func(*day.Plan)
	// Logger receives warnings, such as that HiGHS is missing or has crashed.
	// By default they are dropped.
	Logger *slog.Logger
}

// repeatable reports whether the options ask for a search that no clock affects.
func (o Options) repeatable() bool { return o.Engine == Search && o.Iterations > 0 }

// withDefaults fills in the fields that are not set, and checks the others.
func (o Options) withDefaults() (Options, error) {
	o.Engine = cmp.Or(o.Engine, Auto)
	o.Form = cmp.Or(o.Form, Working)
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	o.MemoryLimit = cmp.Or(o.MemoryLimit, worker.DefaultMemoryLimit)
	if o.Logger == nil {
		o.Logger = slog.New(slog.DiscardHandler)
	}
	var faults day.Faults
	need := func(holds bool, place, format string, args ...any) {
		if !holds {
			faults = append(faults, day.Fault{Place: place, Message: fmt.Sprintf(format, args...)})
		}
	}
	need(o.Engine == Auto || o.Engine == Search || o.Engine == MIP || o.Engine == Routes,
		"engine", "%q is not one of auto, search, mip, routes", o.Engine)
	need(o.Form == Working || o.Form == Published, "form", "%q is not one of working, published", o.Form)
	need(o.Threads > 0 && o.Threads <= 1024, "threads", "%d is not from 1 to 1024", o.Threads)
	need(o.Iterations >= 0, "iterations", "%d is negative", o.Iterations)
	need(o.MemoryLimit > 0, "memory limit", "%d is negative", o.MemoryLimit)
	if faults != nil {
		return o, faults
	}
	return o, nil
}
