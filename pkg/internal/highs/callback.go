package highs

import (
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// Callbacks are called during Run, on the goroutine that called it. Any may be
// nil. They must not call the Solver. If one panics, the run is interrupted and
// Run panics.
type Callbacks struct {
	// Improved receives each better solution of a MIP. The values are HiGHS's
	// own memory, good only until it returns.
	Improved func(objective float64, values []float64)
	// Bound receives a MIP's dual bound, often and whether or not it has moved.
	// It is -Inf until there is one.
	Bound func(bound float64)
	// Interrupt ends the run by returning true. It is asked between the steps
	// of a MIP, and at every simplex iteration of an LP.
	Interrupt func() bool
	// Log receives HiGHS's log, which is otherwise off.
	Log func(text string)
}

// The kinds of callback in the C API.
const (
	onLog              = 0
	onSimplexInterrupt = 1
	onIPMInterrupt     = 2
	onImproved         = 4
	onMIPInterrupt     = 6
)

var (
	// solversByHandle maps a handle to its *Solver, since C may hold no Go pointer.
	solversByHandle sync.Map
	// dispatchAddress is the C function pointer of dispatch. It is made once, since
	// purego never frees a callback.
	dispatchAddress = sync.OnceValue(func() uintptr { return purego.NewCallback(dispatch) })
)

// SetCallbacks replaces the solver's callbacks.
func (s *Solver) SetCallbacks(c Callbacks) error {
	s.callbacks = c
	solversByHandle.Store(s.h, s)
	if err := check("set the callback", s.lib.setCallback(s.h, dispatchAddress(), s.h)); err != nil {
		return err
	}
	wantedKinds := map[int32]bool{
		onLog:              c.Log != nil,
		onSimplexInterrupt: c.Interrupt != nil,
		onIPMInterrupt:     c.Interrupt != nil,
		onImproved:         c.Improved != nil,
		onMIPInterrupt:     true, // to stop after a panic
	}
	for kind, wanted := range wantedKinds {
		toggle := s.lib.stopCallback
		if wanted {
			toggle = s.lib.startCallback
		}
		if err := check("set the callback", toggle(s.h, kind)); err != nil {
			return err
		}
	}
	return s.setOption("output_flag", c.Log != nil)
}

// dispatch is the C callback. The layout of out differs between versions, so it
// is read by name. In every version, the struct that in points to starts with the
// flag that interrupts the run.
func dispatch(kind int32, message *byte, out unsafe.Pointer, in *int32, h handle) {
	found, _ := solversByHandle.Load(h)
	s, ok := found.(*Solver)
	if !ok {
		return
	}
	stop := s.panicked != nil || s.deliver(kind, message, out)
	if kind == onSimplexInterrupt || kind == onIPMInterrupt || kind == onMIPInterrupt {
		*in = 0 // HiGHS keeps the flag from an earlier run
		if stop {
			*in = 1
		}
	}
}

// deliver runs the callbacks for one event, and reports whether to interrupt.
// It holds back a panic, which must not unwind through C++.
func (s *Solver) deliver(kind int32, message *byte, out unsafe.Pointer) (stop bool) {
	defer func() {
		s.panicked = recover()
		if s.panicked != nil {
			stop = true
		}
	}()
	c := &s.callbacks
	item := func(name string) *float64 { return (*float64)(s.lib.callbackItem(out, name)) }
	switch kind {
	case onLog:
		c.Log(unix.BytePtrToString(message))
		return false
	case onImproved:
		c.Improved(*item("objective_function_value\x00"), unsafe.Slice(item("mip_solution\x00"), s.cols))
		return false
	case onMIPInterrupt:
		if c.Bound != nil {
			c.Bound(*item("mip_dual_bound\x00"))
		}
	}
	return c.Interrupt != nil && c.Interrupt()
}
