package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
)

// stallTimeout is how long a suite waits for a server that makes no progress.
const stallTimeout = 2 * time.Minute

// scaled scales a usual count by Options.Size.
func (s *session) scaled(usual int) int { return max(1, int(math.Round(float64(usual)*s.Size))) }

// scaledDown scales a usual count too, but never above the usual.
func (s *session) scaledDown(usual int) int { return min(usual, s.scaled(usual)) }

// today is read once, so that a suite which runs past midnight keeps its dates.
var today = sync.OnceValue(time.Now)

// futureDate returns a date that is not under way in any zone: a week and some days from today.
func futureDate(days int) string { return today().AddDate(0, 0, 7+days).Format(time.DateOnly) }

func networkName(i int) string { return fmt.Sprint("n", i) }

func networkPath(network string) string { return "/v1/networks/" + network }

func dayPath(network, date string) string { return networkPath(network) + "/days/" + date }

// inParallel does n jobs, some at once, and returns how long all took.
func (s *session) inParallel(n, atOnce int, job func(ctx context.Context, i int) error) (time.Duration, error) {
	group, ctx := errgroup.WithContext(s.ctx)
	group.SetLimit(atOnce)
	began := time.Now()
	for i := 0; i < n && ctx.Err() == nil; i++ {
		group.Go(func() error { return job(ctx, i) })
	}
	err := errors.Join(group.Wait(), s.ctx.Err())
	return time.Since(began), err
}

// sleep waits, unless the run is stopped.
func (s *session) sleep(d time.Duration) {
	select {
	case <-time.After(d):
	case <-s.ctx.Done():
	}
}

func (v *server) putNetwork(ctx context.Context, name string, d *day.Day) error {
	network := *d
	network.Date = ""
	network.Requests = nil
	return v.call(ctx, http.MethodPut, networkPath(name), network, nil)
}

func (v *server) submit(
	ctx context.Context,
	network, date string,
	requests ...day.Request,
) (receipt api.RequestsReceipt, err error) {
	err = v.call(ctx, http.MethodPost, dayPath(network, date)+"/requests", api.Batch{Requests: requests}, &receipt)
	return receipt, err
}

// putDay stores a day's network and requests.
func (v *server) putDay(ctx context.Context, network string, d *day.Day) error {
	if err := v.putNetwork(ctx, network, d); err != nil {
		return err
	}
	_, err := v.submit(ctx, network, d.Date, d.Requests...)
	return err
}

// planDay stores a day, and asks for its plan.
func (v *server) planDay(ctx context.Context, network string, d *day.Day) error {
	if err := v.putDay(ctx, network, d); err != nil {
		return err
	}
	return v.askForPlan(ctx, network, d.Date)
}

func (v *server) askForPlan(ctx context.Context, network, date string) error {
	return v.call(ctx, http.MethodPost, dayPath(network, date)+"/plan", nil, nil)
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }
