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
// that HiGHS prints can reach. The parent sends a jobHeader, the problem's
// matrices as raw memory, and then offers. The child sends reports.
//
// Gob leaves out zero values, so each message is decoded into a new variable.
const (
	// settingsVariable marks a child, and holds its settings as JSON.
	settingsVariable = "LABROUTE_WORKER"
	// These are the child's file descriptors of the two pipes.
	fromParentFD = 3
	toParentFD   = 4
	// exitMemory is the status of a child that found itself over its cap.
	exitMemory = 86
	// maxQueuedTours bounds the tours that wait at each end.
	maxQueuedTours = 1 << 17
)

// settings is what a child must know before it reads its job.
type settings struct {
	Library, Loader string
	MemoryLimit     int64
}

// offer is a message to the child: a better solution, tours, or both.
type offer struct {
	Best  *model.Solution
	Tours []model.Tour
}

type reportKind int

const (
	found    reportKind = iota + 1 // The engine found a solution.
	proved                         // The engine proved a bound.
	returned                       // The engine returned. This is the last report.
)

// report is a message to the parent.
type report struct {
	Kind   reportKind
	Engine string
	Tours  []model.Tour // of a found report
	Proof  model.Proof  // of a proved report
	// Error is empty if the engine returned without one.
	Error       string
	OutOfMemory bool
}

// jobHeader is a job without its problem's matrices.
type jobHeader struct {
	Job Job
	// OwnBilled says that Problem.Billed follows Travel.Minutes. Otherwise the two
	// are one slice.
	OwnBilled bool
}

func writeJob(w io.Writer, encoder *gob.Encoder, job Job) error {
	minutes := job.Problem.Travel.Minutes
	billed := job.Problem.Billed
	bare := *job.Problem
	bare.Travel.Minutes = nil
	bare.Billed = nil
	job.Problem = &bare

	header := jobHeader{Job: job, OwnBilled: unsafe.SliceData(billed) != unsafe.SliceData(minutes)}
	if err := encoder.Encode(header); err != nil {
		return err
	}
	_, err := w.Write(bytesOf(minutes))
	if err == nil && header.OwnBilled {
		_, err = w.Write(bytesOf(billed))
	}
	return err
}

// readJob reads what writeJob wrote. The decoder must read from r. It then adds no
// buffer of its own, which would swallow the start of the matrices.
func readJob(r *bufio.Reader, decoder *gob.Decoder) (Job, error) {
	var header jobHeader
	if err := decoder.Decode(&header); err != nil {
		return Job{}, err
	}
	p := header.Job.Problem
	if p == nil {
		return Job{}, errors.New("the job has no problem")
	}
	var err error
	p.Travel.Minutes, err = readMatrix(r, len(p.Places))
	p.Billed = p.Travel.Minutes
	if err == nil && header.OwnBilled {
		p.Billed, err = readMatrix(r, len(p.Places))
	}
	return header.Job, err
}

func readMatrix(r io.Reader, places int) ([]float64, error) {
	matrix := make([]float64, places*places)
	_, err := io.ReadFull(r, bytesOf(matrix))
	return matrix, err
}

func bytesOf(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}

// queueTours queues tours, and drops the oldest beyond maxQueuedTours.
func queueTours(queue, tours []model.Tour) []model.Tour {
	queue = append(queue, tours...)
	return queue[max(0, len(queue)-maxQueuedTours):]
}
