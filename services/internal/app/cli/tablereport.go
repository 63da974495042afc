package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/table"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// flagName returns the flag that sets an option, such as --date-order for date_order.
func flagName(option string) string { return "--" + strings.ReplaceAll(option, "_", "-") }

// blameFlags takes faults whose places are the names of options, and names the flags
// that set those options instead.
func blameFlags(err error) error {
	faults, ok := errors.AsType[day.Faults](err)
	if !ok {
		return err
	}
	for i := range faults {
		faults[i].Place = flagName(faults[i].Place)
	}
	return faults
}

var shellSafe = regexp.MustCompile(`^[\w.=/-]+$`)

// spellFlags writes an option as it is typed in a shell.
func spellFlags(option string, values []string) string {
	var typed []string
	for _, value := range values {
		if !shellSafe.MatchString(value) {
			value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
		}
		typed = append(typed, flagName(option), value)
	}
	return strings.Join(typed, " ")
}

func (t tableFile) sentence(m table.Remark) string {
	text := m.Advice(spellFlags)
	if m.Option == "map" && m.Choices == nil {
		text += fmt.Sprintf("; use --map %s.%s=COLUMN", t.kind, m.Field)
	}
	if m.Place != "" {
		text = m.Place + ": " + text
	}
	return text
}

// report says the first warnings, and returns the faults as an error.
func (t tableFile) report(say func(string)) error {
	const most = 20
	for _, m := range t.Warnings[:min(most, len(t.Warnings))] {
		say(fmt.Sprintf("warning: %s: %s", t.Name, t.sentence(m)))
	}
	if more := len(t.Warnings) - most; more > 0 {
		say(fmt.Sprintf("warning: %s: %d more; --dry-run --output json lists them", t.Name, more))
	}
	var lines []string
	for _, m := range t.Faults {
		lines = append(lines, t.sentence(m))
	}
	if t.Unlisted > 0 {
		lines = append(lines, fmt.Sprintf("and at least %d more", t.Unlisted))
	}
	switch len(lines) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("%s: %s", t.Name, lines[0])
	default:
		return fmt.Errorf("%s has these faults:\n  %s", t.Name, strings.Join(lines, "\n  "))
	}
}

// writeDryRun shows what was made of each table, and the day unless loading it
// failed. It returns that failure.
func (f *tableFlags) writeDryRun(cmd *cobra.Command, d *day.Day, failure error) error {
	if failure != nil {
		d = nil
		if f.read == nil {
			return failure
		}
	}
	if cmd.Flags().Lookup("output").Value.String() == string(jsonOutput) {
		return errors.Join(failure, writeJSON(cmd.OutOrStdout(), struct {
			Tables []tableFile `json:"tables"`
			Day    *day.Day    `json:"day,omitempty"`
		}{append([]tableFile{}, f.read...), d}))
	}
	var out strings.Builder
	for _, t := range f.read {
		t.describe(&out)
	}
	if d != nil {
		today := d.Scheduled()
		fmt.Fprintf(&out, "No faults. The day is %s. Sites: %d. Drivers: %d. Requests: %d. This was a dry run.\n",
			d.Date, len(d.Sites), len(today.Drivers), len(today.Requests))
	}
	_, err := io.WriteString(cmd.OutOrStdout(), out.String())
	return errors.Join(failure, err)
}

func (t tableFile) describe(out io.Writer) {
	form := []string{cmp.Or(t.Format, "not read")}
	if t.Encoding != "" {
		form = append(form, t.Encoding)
	}
	if t.Separator != "" {
		form = append(form, fmt.Sprintf("separated by %q", t.Separator))
	}
	if t.Sheet != "" {
		form = append(form, fmt.Sprintf("sheet %q", t.Sheet))
	}
	if t.HeaderRow > 0 {
		form = append(form, fmt.Sprintf("header in row %d", t.HeaderRow))
	}
	fmt.Fprintf(out, "%s (%s)\n  rows: %d, %s: %d\n",
		timetable.Escape(t.Name), strings.Join(form, ", "), t.Rows, t.kind, t.Items)
	var ignored []string
	for _, c := range t.Columns {
		if c.Field == "" {
			ignored = append(ignored, fmt.Sprintf("%q", c.Header))
		} else {
			fmt.Fprintf(out, "  %-17s from %q\n", c.Field, c.Header)
		}
	}
	if ignored != nil {
		fmt.Fprintf(out, "  ignored: %s\n", strings.Join(ignored, ", "))
	}
	fmt.Fprintln(out)
}
