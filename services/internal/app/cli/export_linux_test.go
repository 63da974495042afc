package cli

import (
	"os"
	"strings"
	"testing"
)

func TestAWorkbookIsNotWrittenToATerminal(t *testing.T) {
	terminal, err := os.OpenFile("/dev/ptmx", os.O_RDWR, 0) // opens a new one
	if err != nil {
		t.Skip("no terminal can be opened:", err)
	}
	t.Cleanup(func() { _ = terminal.Close() })
	var stderr strings.Builder
	// The day is not even read.
	args := []string{"solve", "no-such-day", "--output", "xlsx"}
	code := Run(t.Context(), args, strings.NewReader(""), terminal, &stderr)
	outcome{code: code, stderr: stderr.String()}.want(t, 2, "add --out plan.xlsx")
}
