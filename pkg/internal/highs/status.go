package highs

import "fmt"

// Status is HiGHS's model status: how a Run ended.
type Status int32

// The statuses that callers tell apart. Optimal, for a MIP, means only that the
// gap is within the options mip_rel_gap and mip_abs_gap.
const (
	Optimal     Status = 7
	Infeasible  Status = 8
	TimeLimit   Status = 13
	Interrupted Status = 17
	MemoryLimit Status = 18
)

// statusNames has the name of every status, in the order of the C API.
var statusNames = [...]string{
	"not solved", "load error", "model error", "presolve error", "solve error", "postsolve error", "empty model",
	"optimal", "infeasible", "unbounded or infeasible", "unbounded", "objective bound reached",
	"objective target reached", "time limit reached", "iteration limit reached", "unknown",
	"solution limit reached", "interrupted", "out of memory",
}

func (s Status) String() string {
	if s < 0 || int(s) >= len(statusNames) {
		return fmt.Sprintf("status %d", int32(s))
	}
	return statusNames[s]
}
