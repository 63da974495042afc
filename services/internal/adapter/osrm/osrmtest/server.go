// Package osrmtest is a stand-in for an OSRM server, on loopback. It enforces
// the documented limits and errors of the table and route services, and shares
// no code with the client.
//
// Its map is a grid that covers the world: a drive goes east or west, and then
// north or south. See [Seconds].
package osrmtest

import (
	"encoding/json"
	"math"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
)

// Point is a longitude and a latitude.
type Point = [2]float64

// Seconds is the time of a drive: 10,000 s a degree, and 30 s more if it goes
// north, so that a transposed table shows.
func Seconds(from, to Point) float64 {
	seconds := (math.Abs(to[0]-from[0]) + math.Abs(to[1]-from[1])) * 10_000
	if to[1] > from[1] {
		seconds += 30
	}
	return math.Round(seconds*10) / 10
}

// State is how the server behaves. It starts with OSRM's default limits.
type State struct {
	// TableSize is --max-table-size, and MaxURL a proxy's limit in bytes.
	TableSize, MaxURL int
	// Islands have no road to or from any other point.
	Islands []Point
	// Snaps gives the metres from a point to its road, which are otherwise 0.
	// +Inf fails each call that holds the point with NoSegment.
	Snaps map[Point]float64
	// Slowdown is added to each drive, in seconds, as a new map might.
	Slowdown float64
	// Down drops each connection, and Hung answers none until its caller leaves.
	Down, Hung bool
	// DownAfter, if positive, sets Down after that many more answers.
	DownAfter int
	// Failures are HTTP statuses, one for each of the next calls.
	Failures []int
}

// Usage counts what the server was asked.
type Usage struct {
	// Calls counts them all, and Refused those that broke a limit or a rule.
	Calls, Refused int
	// Cells and Routes count what was answered.
	Cells, Routes int
}

// Server is one stand-in.
type Server struct {
	URL string

	mu    sync.Mutex
	state State
	usage Usage
}

// Start starts a server that stops when the test ends.
func Start(t testing.TB) *Server {
	s := &Server{state: State{TableSize: 100, MaxURL: 8 << 10, Snaps: map[Point]float64{}}}
	web := httptest.NewServer(http.HandlerFunc(s.serve))
	t.Cleanup(func() {
		web.CloseClientConnections()
		web.Close()
	})
	s.URL = web.URL
	return s
}

// Set changes how the server behaves from the next call on.
func (s *Server) Set(change func(*State)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.state)
}

// Usage returns the counts since it was last called.
func (s *Server) Usage() (usage Usage) {
	s.mu.Lock()
	defer s.mu.Unlock()
	usage = s.usage
	s.usage = Usage{}
	return usage
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	status, body, hung := s.decide(r)
	if hung {
		<-r.Context().Done()
	}
	if status == noAnswer {
		panic(http.ErrAbortHandler)
	}
	w.WriteHeader(status)
	if body != nil {
		_ = json.NewEncoder(w).Encode(body) // fails only if the caller has gone
	}
}

// noAnswer is the status of a call whose connection is dropped.
const noAnswer = 0

// decide returns the answer to a call.
func (s *Server) decide(r *http.Request) (status int, body object, hung bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.usage.Calls++
	state := &s.state
	switch {
	case state.Down || state.Hung:
		return noAnswer, nil, state.Hung
	case len(state.Failures) > 0:
		status = state.Failures[0]
		state.Failures = state.Failures[1:]
		return status, nil, false
	case len(r.RequestURI) > state.MaxURL:
		s.usage.Refused++
		return http.StatusRequestURITooLong, nil, false
	}
	if state.DownAfter > 0 {
		state.DownAfter--
		state.Down = state.DownAfter == 0
	}
	body = s.answer(r.URL)
	if body["code"] != "Ok" {
		s.usage.Refused++
		return http.StatusBadRequest, body, false
	}
	return http.StatusOK, body, false
}
