package worker_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/worker"
	"github.com/labroute/labroute/pkg/timing"
)

// As in the product, the child serves during initialisation.
func init() { worker.Serve(engines) }

func TestMain(m *testing.M) { highstest.Main(m) }

// problem has one driver and two requests, 10 from the lab. It is 5 from the
// first to the second, and no road leads back. The other places only fill the
// matrix.
func problem(sites int) *model.Problem {
	inf := math.Inf(1)
	places := 1 + sites
	minutes := make([]float64, places*places)
	for at := range minutes {
		minutes[at] = float64(at) / 3
	}
	copy(minutes, []float64{0, 10, 10})
	copy(minutes[places:], []float64{10, 0, 5})
	copy(minutes[2*places:], []float64{10, inf, 0})
	p := &model.Problem{
		Places:  make([]model.Place, places),
		Labs:    []model.Lab{{Closes: inf}},
		Drivers: []model.Driver{{Start: model.Parked(0, 0), Until: inf, MaxShift: inf, Capacity: inf, IdleSince: -inf}},
		Travel:  timing.Travel{Places: places, Minutes: minutes},
		Billed:  minutes,
	}
	for place := 1; place <= 2; place++ {
		p.Requests = append(p.Requests, model.Request{
			Place: place, Weight: 1, Rate: 1, Labs: 1, Due: inf, DeliverBy: inf,
		})
	}
	return p
}

// billedApart is a problem whose driving is not billed as it is timed.
func billedApart() *model.Problem {
	p := problem(40)
	p.Billed = slices.Clone(p.Billed)
	p.Billed[1] = 7
	p.Requests[0].Closed = timing.Closed{{math.Inf(-1), 0}, {600, math.Inf(1)}}
	return p
}

var (
	twoTrips = model.Tour{model.Pickup(0), model.Delivery(0), model.Pickup(1), model.Delivery(0)} // 20 + 40
	oneTrip  = model.Tour{model.Pickup(0), model.Pickup(1), model.Delivery(0)}                    // 25 + 25
)

func scored(tour model.Tour) model.Solution {
	s, _ := problem(2).Score([]model.Tour{tour})
	return s
}

// reportThen makes an engine that reports a solution and a proof, and then acts.
func reportThen(act func(ctx context.Context, lib *highs.Library) error) worker.Engine {
	return func(ctx context.Context, lib *highs.Library, _ worker.Job, x model.Exchange) error {
		s := scored(twoTrips)
		s.Cost = 1 // the parent must not believe it
		x.Found("test", s)
		x.Proved("test", model.Proof{Cost: model.CostBound{Bound: float64(os.Getpid())}})
		return act(ctx, lib)
	}
}

type tooLarge struct{}

func (tooLarge) Error() string     { return "far too large" }
func (tooLarge) OutOfMemory() bool { return true }

var engines = map[string]worker.Engine{
	"noisy": reportThen(func(_ context.Context, lib *highs.Library) error {
		s := lib.NewSolver()
		_, _ = os.Stdout.Write(make([]byte, 1<<20))
		asked := false
		err := errors.Join(
			s.Pass(&highs.Model{
				Cost: []float64{-1}, Types: []highs.VarType{highs.Integer},
				ColLower: []float64{0}, ColUpper: []float64{2.5},
			}),
			s.SetCallbacks(highs.Callbacks{Improved: func(float64, []float64) { asked = true }}),
			s.SetOptions(highs.Options{"output_flag": true}),
			s.SetStart([]float64{1}),
		)
		if _, failed := s.Run(); err != nil || failed != nil || s.Objective() != -2 || !asked {
			return fmt.Errorf("objective %v, called back %v: %w", s.Objective(), asked, errors.Join(err, failed))
		}
		return nil
	}),
	"fail":   reportThen(func(context.Context, *highs.Library) error { return errors.New("no luck") }),
	"refuse": reportThen(func(context.Context, *highs.Library) error { return fmt.Errorf("build: %w", tooLarge{}) }),
	"panic":  reportThen(func(context.Context, *highs.Library) error { panic("boom") }),
	"fault in C": reportThen(func(_ context.Context, lib *highs.Library) error {
		s := lib.NewSolver()
		s.Close()
		_, err := s.Run()
		return err
	}),
	"killed": reportThen(func(context.Context, *highs.Library) error {
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
		select {}
	}),
	"hang":    reportThen(func(context.Context, *highs.Library) error { time.Sleep(time.Minute); return nil }),
	"on time": reportThen(func(ctx context.Context, _ *highs.Library) error { <-ctx.Done(); return ctx.Err() }),
	"greedy in C": reportThen(func(_ context.Context, lib *highs.Library) error {
		s := lib.NewSolver()
		zeros := make([]float64, 1<<18)
		for range 100 { // 28 bytes a column, so 700 MiB in all
			if err := s.AddCols(zeros, zeros, zeros, highs.Sparse{}); err != nil {
				return err
			}
		}
		time.Sleep(time.Minute)
		return nil
	}),
	"greedy in Go": reportThen(func(context.Context, *highs.Library) error {
		held := slices.Repeat([]byte{1}, 400<<20)
		time.Sleep(time.Minute)
		return fmt.Errorf("held %d", held[len(held)-1])
	}),
	"cheat": func(_ context.Context, _ *highs.Library, _ worker.Job, x model.Exchange) error {
		noRoad := model.Tour{model.Pickup(1), model.Pickup(0), model.Delivery(0)}
		x.Found("cheat", model.Solution{Tours: []model.Tour{noRoad}})
		return nil
	},
	"inspect": func(ctx context.Context, _ *highs.Library, job worker.Job, x model.Exchange) error {
		_, limited := ctx.Deadline()
		switch {
		case !reflect.DeepEqual(job.Problem, problem(1500)):
			return errors.New("the problem changed on the way")
		case &job.Problem.Billed[0] != &job.Problem.Travel.Minutes[0]:
			return errors.New("the matrix is held twice")
		case job.Threads != 3 || job.Form != "f" || !limited || x.Best().Unassigned != 2:
			return errors.New("the job changed on the way")
		case strings.Contains(strings.Join(os.Environ(), " "), "secret"):
			return errors.New("the child has a secret")
		case syscall.Getpgrp() != os.Getpid():
			return errors.New("the child is in its parent's process group")
		}
		return nil
	},
	"inspect billed": func(_ context.Context, _ *highs.Library, job worker.Job, _ model.Exchange) error {
		if !reflect.DeepEqual(job.Problem, billedApart()) {
			return errors.New("the problem changed on the way")
		}
		return nil
	},
	"listen": func(_ context.Context, _ *highs.Library, _ worker.Job, x model.Exchange) error {
		source, _ := x.(worker.TourSource)
		var tours []model.Tour
		for len(tours) < 1 {
			tours = append(tours, source.Tours()...)
			time.Sleep(time.Millisecond)
		}
		x.Proved("listen", model.Proof{})
		for len(tours) < 2 || x.Best().Cost != 50 {
			tours = append(tours, source.Tours()...)
			time.Sleep(time.Millisecond)
		}
		if !reflect.DeepEqual(tours, []model.Tour{twoTrips, oneTrip}) || !slices.Equal(x.Best().Tours[0], oneTrip) {
			return fmt.Errorf("tours %v, best %v", tours, x.Best())
		}
		return nil
	},
}

// recorder is the parent's exchange. Most engines give their process id as
// their bound.
type recorder struct {
	found    []model.Solution
	pid      int
	onProved func()
}

func (r *recorder) Best() model.Solution             { return scored(nil) }
func (r *recorder) Found(_ string, s model.Solution) { r.found = append(r.found, s) }

func (r *recorder) Proved(_ string, p model.Proof) {
	r.pid = int(p.Cost.Bound)
	if r.onProved != nil {
		r.onProved()
	}
}

func start(t *testing.T, config worker.Config) *worker.Child {
	t.Helper()
	c, err := worker.Start(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for limit := time.Now().Add(30 * time.Second); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// wantKept checks that what the engine streamed arrived, and that it is gone.
func wantKept(t *testing.T, x *recorder) {
	t.Helper()
	if len(x.found) != 1 || x.found[0].Cost != 60 || x.pid == 0 {
		t.Fatalf("found %v from process %d; want one solution of 60 and a proof", x.found, x.pid)
	}
	eventually(t, "the child is reaped", func() bool { return syscall.Kill(x.pid, 0) != nil })
}

func TestEndings(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes too long for -short")
	}
	for _, c := range []struct {
		engine   string
		memory   int64
		deadline time.Duration
		is       error
		says     string
	}{
		{engine: "noisy"},
		{engine: "on time", deadline: 2 * time.Second},
		{engine: "fail", says: "no luck"},
		{engine: "refuse", is: worker.ErrMemory, says: "far too large"},
		{engine: "panic", is: worker.ErrCrashed, says: "boom"},
		{engine: "fault in C", is: worker.ErrCrashed, says: "SIGSEGV"},
		{engine: "killed", is: worker.ErrCrashed, says: "killed"},
		{engine: "hang", deadline: 2 * time.Second, is: worker.ErrHung, says: "deadline"},
		{engine: "greedy in C", memory: 200 << 20, is: worker.ErrMemory, says: "200 MiB"},
		{engine: "greedy in Go", memory: 200 << 20, is: worker.ErrMemory, says: "200 MiB"},
	} {
		t.Run(c.engine, func(t *testing.T) {
			job := worker.Job{Engine: c.engine, Problem: problem(2)}
			x := &recorder{}
			child := start(t, worker.Config{MemoryLimit: c.memory})
			if c.deadline > 0 {
				job.Deadline = time.Now().Add(c.deadline)
			}
			err := child.Run(t.Context(), job, x)
			if (err == nil) != (c.says == "") || c.is != nil && !errors.Is(err, c.is) ||
				!strings.Contains(fmt.Sprint(err), c.says) {
				t.Errorf("Run = %v; want %v, saying %q", err, c.is, c.says)
			}
			wantKept(t, x)
			if err := child.Run(t.Context(), job, x); !errors.Is(err, worker.ErrClosed) {
				t.Errorf("second Run = %v", err)
			}
		})
	}
}

func TestCancelAndCloseKillTheChild(t *testing.T) {
	for _, want := range []error{context.Canceled, worker.ErrClosed} {
		ctx, cancel := context.WithCancel(t.Context())
		child := start(t, worker.Config{})
		x := &recorder{onProved: cancel}
		if errors.Is(want, worker.ErrClosed) {
			x.onProved = child.Close
		}
		if err := child.Run(ctx, worker.Job{Engine: "hang", Problem: problem(2)}, x); !errors.Is(err, want) {
			t.Errorf("Run = %v, want %v", err, want)
		}
		wantKept(t, x)
		cancel()
	}
}

func TestJobArrivesWholeAndSecretsDoNot(t *testing.T) {
	t.Setenv("LABROUTE_ADMIN_TOKEN", "secret")
	t.Setenv("LABROUTE_REDIS_URL", "redis://:secret@localhost")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	job := worker.Job{Engine: "inspect", Problem: problem(1500), Threads: 3, Form: "f"}
	if err := start(t, worker.Config{}).Run(ctx, job, &recorder{}); err != nil {
		t.Fatal(err)
	}
}

func TestBilledMinutesOfTheirOwnArrive(t *testing.T) {
	job := worker.Job{Engine: "inspect billed", Problem: billedApart()}
	if err := start(t, worker.Config{}).Run(t.Context(), job, &recorder{}); err != nil {
		t.Fatal(err)
	}
}

func TestOffersReachTheEngine(t *testing.T) {
	child := start(t, worker.Config{})
	for range 100_000 { // nothing reads these yet, and they must not block
		child.Offer(scored(twoTrips))
	}
	child.OfferTours([]model.Tour{twoTrips})
	x := &recorder{onProved: func() {
		child.Offer(scored(oneTrip))
		child.Offer(scored(twoTrips))
		child.OfferTours([]model.Tour{oneTrip})
	}}
	job := worker.Job{Engine: "listen", Problem: problem(2), Deadline: time.Now().Add(time.Minute)}
	if err := child.Run(t.Context(), job, x); err != nil {
		t.Fatal(err)
	}
}

func TestRefusals(t *testing.T) {
	junk := filepath.Join(t.TempDir(), "libhighs.so.1")
	if err := os.WriteFile(junk, []byte("not a library"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ engine, path, says string }{
		{"cheat", "", "breaks a rule"},
		{"absent", "", `no engine "absent"`},
		{"noisy", junk, "load HiGHS"},
	} {
		x := &recorder{}
		job := worker.Job{Engine: c.engine, Problem: problem(500)}
		err := start(t, worker.Config{HiGHSPath: c.path}).Run(t.Context(), job, x)
		if !strings.Contains(fmt.Sprint(err), c.says) || len(x.found) > 0 {
			t.Errorf("%s: Run = %v with %v; want it to say %q", c.engine, err, x.found, c.says)
		}
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	for _, sites := range []int{25, 1000} {
		b.Run(fmt.Sprint(sites, " sites"), func(b *testing.B) {
			job := worker.Job{Engine: "fail", Problem: problem(sites)}
			for b.Loop() {
				child, err := worker.Start(worker.Config{})
				if err != nil {
					b.Fatal(err)
				}
				if err := child.Run(b.Context(), job, &recorder{}); fmt.Sprint(err) != "no luck" {
					b.Fatal(err)
				}
			}
		})
	}
}
