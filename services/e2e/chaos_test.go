//go:build linux

package e2e

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/rig"
)

// chaos is one run of the fault suite, which CONTRIBUTING.md describes. Its
// methods may be called from any goroutine that spawn began, and end that
// goroutine once the run has failed.
type chaos struct {
	t        *testing.T
	ctx      context.Context
	end      context.CancelFunc
	running  sync.WaitGroup
	seed     uint64
	patience time.Duration
	// random belongs to the goroutine that causes the faults.
	random *rand.Rand

	chaosStage
	chaosFlow
}

func TestChaos(t *testing.T) {
	number := func(name string, usual int) int {
		n, err := strconv.Atoi(cmp.Or(os.Getenv(name), fmt.Sprint(usual)))
		if err != nil || n < 1 {
			t.Fatalf("%s must be a whole number from 1", name)
		}
		return n
	}
	kinds := slices.Sorted(maps.Keys(chaosFaults))
	if only := os.Getenv("LABROUTE_CHAOS_KINDS"); only != "" {
		chosen := strings.Split(only, ",")
		if slices.ContainsFunc(chosen, func(kind string) bool { return chaosFaults[kind] == nil }) {
			t.Fatalf("LABROUTE_CHAOS_KINDS must list some of %s", strings.Join(kinds, ","))
		}
		kinds = chosen
	}
	count := number("LABROUTE_CHAOS_FAULTS", len(kinds))
	c := &chaos{
		t:        t,
		seed:     uint64(number("LABROUTE_CHAOS_SEED", 1)),
		patience: time.Duration(number("LABROUTE_CHAOS_PATIENCE", 240)) * time.Second,
	}
	c.ctx, c.end = context.WithCancel(context.Background())
	c.random = rand.New(rand.NewPCG(c.seed, 0))

	var err error
	c.folder, err = os.MkdirTemp("", "labroute-chaos") // short, as it holds a socket
	rig.Must(t, err)
	c.spawn(func() {
		defer c.end()
		c.startStage()
		c.startFlow()
		c.causeFaults(kinds, count)
		c.finishFlow()
		c.expectNothingParked()
		c.stopServices()
	})
	c.running.Wait()
	c.clearStage()
	if t.Failed() {
		t.Logf("LABROUTE_CHAOS_SEED=%d; each process's log is in %s", c.seed, c.folder)
		return
	}
	rig.Must(t, os.RemoveAll(c.folder))
}

// causeFaults causes faults in rounds, each a shuffle of all the kinds. The next begins
// once the last one's cause is removed, and so meets its aftermath.
func (c *chaos) causeFaults(kinds []string, count int) {
	for i := range count {
		if i%len(kinds) == 0 {
			c.random.Shuffle(len(kinds), func(a, b int) { kinds[a], kinds[b] = kinds[b], kinds[a] })
		}
		kind := kinds[i%len(kinds)]
		began := time.Now()
		c.t.Logf("%s fault %d of %d: %s", began.Format(time.TimeOnly), i+1, count, kind)
		chaosFaults[kind](c)
		c.expectNothingParked()
	}
}

func (c *chaos) spawn(work func()) { c.running.Go(work) }

// inParallel runs each function in a goroutine of its own, and waits for all.
func (c *chaos) inParallel(works ...func()) {
	var group sync.WaitGroup
	for _, work := range works {
		group.Go(work)
	}
	group.Wait()
	c.pause(0)
}

// report fails the run, and unlike fail returns. Only the first failure is
// shown, as the rest come of the run's end.
func (c *chaos) report(format string, args ...any) {
	if c.ctx.Err() == nil {
		c.end()
		c.t.Errorf(time.Now().Format(time.TimeOnly)+" BROKEN: "+format, args...)
	}
}

func (c *chaos) fail(format string, args ...any) {
	c.report(format, args...)
	runtime.Goexit()
}

func (c *chaos) must(err error) {
	if err != nil {
		c.fail("%v", err)
	}
}

// pause paces the flow and the polls, and ends the goroutine if the run has ended.
// No check depends on how long it takes.
func (c *chaos) pause(d time.Duration) {
	select {
	case <-c.ctx.Done():
	case <-time.After(d):
	}
	if c.ctx.Err() != nil {
		runtime.Goexit()
	}
}

// until polls until try returns nil.
func (c *chaos) until(what string, try func() error) {
	giveUp := time.Now().Add(c.patience)
	wait := 10 * time.Millisecond
	for {
		err := try()
		if err == nil {
			return
		}
		if time.Now().After(giveUp) {
			c.fail("gave up waiting for %s: %v", what, err)
		}
		c.pause(wait)
		wait = min(2*wait, 200*time.Millisecond)
	}
}

// errorUnless returns nil if holds is true, and otherwise an error with this text.
func errorUnless(holds bool, format string, args ...any) error {
	if holds {
		return nil
	}
	return fmt.Errorf(format, args...)
}
