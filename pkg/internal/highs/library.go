// Package highs finds the HiGHS solver's shared library and calls its C API,
// without cgo. It binds only what the engines need, and only minimises.
//
// A fault in HiGHS ends the process, and its time limit is soft, so the product
// calls it only in a child process: see package worker.
package highs

import (
	"fmt"
	"unsafe"

	"github.com/ebitengine/purego"
)

// newestCall is the latest addition to the C API that the binding uses.
const newestCall = "Highs_getCallbackDataOutItem"

// handle is a Highs object, in C's memory.
type handle uintptr

// Library is a loaded HiGHS. It stays loaded until the process ends. Each field
// is a function of the C API.
type Library struct {
	create    func() handle
	destroy   func(handle)
	sizeofInt func(handle) int32

	setBool   func(h handle, name string, value int32) int32
	setInt    func(h handle, name string, value int32) int32
	setDouble func(h handle, name string, value float64) int32
	setString func(h handle, name, value string) int32

	passMip func(h handle, cols, rows, entries, format, sense int32, offset float64,
		cost, colLower, colUpper, rowLower, rowUpper *float64,
		start, index *int32, value *float64, types *VarType) int32
	numCol func(handle) int32
	numRow func(handle) int32

	addCols func(h handle, n int32, cost, lower, upper *float64,
		entries int32, start, index *int32, value *float64) int32
	addRows func(h handle, n int32, lower, upper *float64,
		entries int32, start, index *int32, value *float64) int32
	deleteCols       func(h handle, n int32, set *int32) int32
	deleteRows       func(h handle, n int32, set *int32) int32
	colBoundsByRange func(h handle, first, last int32, lower, upper *float64) int32
	colBoundsBySet   func(h handle, n int32, set *int32, lower, upper *float64) int32
	costsByRange     func(h handle, first, last int32, cost *float64) int32

	run         func(handle) int32
	clearSolver func(handle) int32
	zeroClocks  func(handle) int32
	modelStatus func(handle) int32

	objective   func(handle) float64
	intInfo     func(h handle, name string, value *int32) int32
	doubleInfo  func(h handle, name string, value *float64) int32
	getSolution func(h handle, colValues, colDuals, rowValues, rowDuals *float64) int32
	setSolution func(h handle, colValues, rowValues, colDuals, rowDuals *float64) int32
	getBasis    func(h handle, cols, rows *BasisStatus) int32
	setBasis    func(h handle, cols, rows *BasisStatus) int32

	setCallback   func(h handle, callback uintptr, data handle) int32
	startCallback func(h handle, kind int32) int32
	stopCallback  func(h handle, kind int32) int32
	callbackItem  func(out unsafe.Pointer, name string) unsafe.Pointer
}

// Load loads the library. If at.NeedsLoader, it fails: the process must be
// started again by at.Command.
func Load(at Location) (*Library, error) {
	if at.NeedsLoader() {
		return nil, fmt.Errorf("load HiGHS: %s needs a process started through %s", at.Library, at.Loader)
	}
	file, err := purego.Dlopen(at.Library, purego.RTLD_LAZY|purego.RTLD_LOCAL)
	if err != nil {
		return nil, fmt.Errorf("load HiGHS: %w", err)
	}
	l := &Library{}
	for name, function := range l.calls() {
		address, err := purego.Dlsym(file, name)
		if err != nil {
			return nil, fmt.Errorf("load HiGHS: %s is not HiGHS 1.10 or later: %w", at.Library, err)
		}
		purego.RegisterFunc(function, address)
	}
	h := l.create()
	defer l.destroy(h)
	if size := l.sizeofInt(h); size != 4 {
		return nil, fmt.Errorf("load HiGHS: %s has %d-bit indices; build it without HIGHSINT64", at.Library, 8*size)
	}
	return l, nil
}

// calls maps the name of each C function to the field that is bound to it.
func (l *Library) calls() map[string]any {
	return map[string]any{
		"Highs_create":                  &l.create,
		"Highs_destroy":                 &l.destroy,
		"Highs_getSizeofHighsInt":       &l.sizeofInt,
		"Highs_setBoolOptionValue":      &l.setBool,
		"Highs_setIntOptionValue":       &l.setInt,
		"Highs_setDoubleOptionValue":    &l.setDouble,
		"Highs_setStringOptionValue":    &l.setString,
		"Highs_passMip":                 &l.passMip,
		"Highs_getNumCol":               &l.numCol,
		"Highs_getNumRow":               &l.numRow,
		"Highs_addCols":                 &l.addCols,
		"Highs_addRows":                 &l.addRows,
		"Highs_deleteColsBySet":         &l.deleteCols,
		"Highs_deleteRowsBySet":         &l.deleteRows,
		"Highs_changeColsBoundsByRange": &l.colBoundsByRange,
		"Highs_changeColsBoundsBySet":   &l.colBoundsBySet,
		"Highs_changeColsCostByRange":   &l.costsByRange,
		"Highs_run":                     &l.run,
		"Highs_clearSolver":             &l.clearSolver,
		"Highs_zeroAllClocks":           &l.zeroClocks,
		"Highs_getModelStatus":          &l.modelStatus,
		"Highs_getObjectiveValue":       &l.objective,
		"Highs_getIntInfoValue":         &l.intInfo,
		"Highs_getDoubleInfoValue":      &l.doubleInfo,
		"Highs_getSolution":             &l.getSolution,
		"Highs_setSolution":             &l.setSolution,
		"Highs_getBasis":                &l.getBasis,
		"Highs_setBasis":                &l.setBasis,
		"Highs_setCallback":             &l.setCallback,
		"Highs_startCallback":           &l.startCallback,
		"Highs_stopCallback":            &l.stopCallback,
		newestCall:                      &l.callbackItem,
	}
}
