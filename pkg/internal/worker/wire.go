package worker

import (
	"bufio"
	"encoding/gob"
	"errors"
	"io"
	"unsafe"

	"github.com/labroute/labroute/pkg/internal/model"
)

// Parent and child are one program on one machine, so the protocol needs no
// version and no byte order. It runs on two pipes of its own, which nothing
// that HiGHS prints can reach. Down go a Job, its Hop as raw memory, and then
// offers. Up come reports.
const (
	// settingsVariable marks a child, and holds its settings as JSON.
	settingsVariable = "LABROUTE_WORKER"
	downFD, upFD     = 3, 4
	// exitMemory is the status of a child that found itself over its cap.
	exitMemory = 86
	// maxSpareTours bounds the tours that wait at each end.
	maxSpareTours = 1 << 17
)

type settings struct {
	Library, Loader string
	MemoryLimit     int64
}

// offer is news for the child.
type offer struct {
	Best  *model.Solution
	Tours []model.Tour
}

type reportKind int

const (
	found reportKind = iota + 1
	proved
	returned
)

// report is news for the parent.
type report struct {
	Kind   reportKind
	Engine string
	Tours  []model.Tour // found
	Proof  model.Proof  // proved
	// Error is empty if the engine returned without one.
	Error       string
	OutOfMemory bool
}

func writeJob(w io.Writer, encoder *gob.Encoder, job Job) error {
	problem := *job.Problem
	hop := problem.Hop
	problem.Hop, job.Problem = nil, &problem
	if err := encoder.Encode(job); err != nil {
		return err
	}
	_, err := w.Write(memoryOf(hop))
	return err
}

// readJob needs the decoder to read from r, so that it takes no more than its
// own bytes.
func readJob(r *bufio.Reader, decoder *gob.Decoder) (Job, error) {
	var job Job
	if err := decoder.Decode(&job); err != nil {
		return job, err
	}
	if job.Problem == nil {
		return job, errors.New("the job has no problem")
	}
	job.Problem.Hop = make([]float64, job.Problem.Sites*job.Problem.Sites)
	_, err := io.ReadFull(r, memoryOf(job.Problem.Hop))
	return job, err
}

func memoryOf(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}

// appendSpare queues tours, and drops the oldest beyond maxSpareTours.
func appendSpare(queue, tours []model.Tour) []model.Tour {
	queue = append(queue, tours...)
	return queue[max(0, len(queue)-maxSpareTours):]
}
