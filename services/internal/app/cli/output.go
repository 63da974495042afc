package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/labroute/labroute/services/internal/render/timetable"
)

// outputFormat is the value of --output.
type outputFormat string

const (
	textOutput outputFormat = "text"
	jsonOutput outputFormat = "json"
)

func (o *outputFormat) addTo(cmd *cobra.Command) {
	*o = textOutput
	cmd.Flags().VarP(o, "output", "o", "text or json")
	offer(cmd, "output", "text\tfor people", "json\tfor programs")
}

func (o *outputFormat) Set(text string) error {
	*o = outputFormat(text)
	if *o != textOutput && *o != jsonOutput {
		return errors.New("expected text or json")
	}
	return nil
}

func (o *outputFormat) String() string { return string(*o) }
func (*outputFormat) Type() string     { return "format" }

func writeJSON(w io.Writer, v any) error {
	out := json.NewEncoder(w)
	out.SetEscapeHTML(false)
	out.SetIndent("", "  ")
	return out.Encode(v)
}

// isTerminal reports whether w is a terminal.
func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// sayTo returns a function that tells the user one line, on standard error.
func sayTo(cmd *cobra.Command) func(string) {
	return func(text string) { fmt.Fprintln(cmd.ErrOrStderr(), "labroute:", timetable.Escape(text)) }
}
