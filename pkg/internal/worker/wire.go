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
// that HiGHS prints can reach. Down go a jobHeader, the problem's matrices as raw
// memory, and then offers. Up come reports.
//
// Gob leaves out zero values, so each message is decoded into a new variable.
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
	_, err := w.Write(memoryOf(minutes))
	if err == nil && header.OwnBilled {
		_, err = w.Write(memoryOf(billed))
	}
	return err
}

// readJob needs the decoder to read from r, so that it takes no more than its
// own bytes.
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
	_, err := io.ReadFull(r, memoryOf(matrix))
	return matrix, err
}

func memoryOf(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}

// appendSpare queues tours, and drops the oldest beyond maxSpareTours.
func appendSpare(queue, tours []model.Tour) []model.Tour {
	queue = append(queue, tours...)
	return queue[max(0, len(queue)-maxSpareTours):]
}
