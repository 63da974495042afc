package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/export"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// planFormat is --output, --out and --driver, where a whole plan is written.
type planFormat struct {
	outputFormat
	out, driver string
	// road, if a command sets it, draws trips along roads.
	road export.RoadLine
}

// planForms holds what differs between the commands that write a plan.
type planForms struct {
	json    any
	text    func(io.Writer) error
	heading export.Heading
}

func exportNames() string {
	var names []string
	for _, format := range export.Formats {
		names = append(names, format.Name)
	}
	return strings.Join(names, ", ")
}

// addTo also has the flags checked before the command runs, so that no solve is
// spent on a plan that cannot be written.
func (f *planFormat) addTo(cmd *cobra.Command) {
	f.outputFormat = textOutput
	cmd.Flags().VarP(f, "output", "o", "text, json, "+exportNames())
	cmd.Flags().StringVar(&f.out, "out", "", "write to this `file`, in the format that its extension names")
	values := []string{"text\tfor people", "json\tfor programs"}
	for _, format := range export.Formats {
		values = append(values, format.Name+"\t"+format.About)
	}
	offer(cmd, "output", values...)
	cmd.PreRunE = f.resolve
}

func (f *planFormat) addDriverTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.driver, "driver", "", "write only the tour of the driver with this `id`")
	offer(cmd, "driver")
}

func (f *planFormat) Set(text string) error {
	text = strings.ToLower(text)
	if _, found := export.Find(text); found {
		f.outputFormat = outputFormat(text)
	} else if f.outputFormat.Set(text) != nil {
		return errors.New("expected text or json, or one of " + exportNames())
	}
	return nil
}

// resolve picks the format, and refuses flags that cannot work.
func (f *planFormat) resolve(cmd *cobra.Command, args []string) error {
	if f.out == "-" {
		f.out = ""
	}
	if f.out != "" {
		if err := f.resolveFile(cmd, args); err != nil {
			return fmt.Errorf("--out %s: %w", f.out, err)
		}
	}
	format, exported := export.Find(f.String())
	if format.Binary && f.out == "" && isTerminal(cmd.OutOrStdout()) {
		return fmt.Errorf("%s is not text, so it is not written to a terminal: add --out plan.%[1]s", format.Name)
	}
	if f.driver != "" && !exported {
		return errors.New("--driver needs one of these formats: " + exportNames())
	}
	return nil
}

// resolveFile takes the format from the extension of --out, and checks that the file may be written.
func (f *planFormat) resolveFile(cmd *cobra.Command, args []string) error {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(f.out), "."))
	switch extension {
	case "txt":
		extension = "text"
	case "htm":
		extension = "html"
	}
	if !cmd.Flags().Changed("output") && f.Set(extension) != nil {
		return errors.New("the extension is none of txt, json, " + exportNames() + "; name the format with --output")
	}
	if folder, err := os.Stat(filepath.Dir(f.out)); err != nil || !folder.IsDir() {
		return fmt.Errorf("there is no folder %s", filepath.Dir(f.out))
	}
	target, err := os.Stat(f.out)
	if err != nil {
		return nil // a new file
	}
	if target.IsDir() {
		return errors.New("that is a folder")
	}
	inputs := append([]string{}, args...)
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if flag.Name != "out" && flag.Name != "warm-start" { // a plan may replace the one that it began from
			inputs = append(inputs, flag.Value.String())
		}
	})
	for _, path := range inputs {
		if input, err := os.Stat(path); err == nil && os.SameFile(input, target) {
			return errors.New("this command also uses that file, and would write over it")
		}
	}
	return nil
}

func (f *planFormat) write(cmd *cobra.Command, d *day.Day, plan *day.Plan) error {
	return f.writeAs(cmd, d, plan, plainForms(d, plan))
}

func plainForms(d *day.Day, plan *day.Plan) planForms {
	return planForms{json: plan, text: func(w io.Writer) error { return timetable.WritePlan(w, d, plan) }}
}

// writeAs touches --out only once the whole file is made.
func (f *planFormat) writeAs(cmd *cobra.Command, d *day.Day, plan *day.Plan, forms planForms) error {
	data, err := f.render(cmd, d, plan, forms)
	switch {
	case errors.Is(err, export.ErrNoDriver):
		return badInputf("--driver: %w", err)
	case err != nil:
		return err
	case f.out == "":
		_, err = cmd.OutOrStdout().Write(data)
		return err
	}
	if err := os.WriteFile(f.out, data, 0o666); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	sayTo(cmd)("wrote " + f.out)
	return nil
}

func (f *planFormat) render(cmd *cobra.Command, d *day.Day, plan *day.Plan, forms planForms) ([]byte, error) {
	if format, exported := export.Find(f.String()); exported {
		return format.Render(cmd.Context(), d, plan, export.Options{
			Heading: forms.heading, Driver: f.driver, Road: f.road,
			RoadFailed: func(err error) {
				sayTo(cmd)("warning: some trips are drawn as straight lines: " + err.Error())
			},
		})
	}
	write := forms.text
	if f.outputFormat == jsonOutput {
		write = func(w io.Writer) error { return writeJSON(w, forms.json) }
	}
	var out bytes.Buffer
	err := write(&out)
	return out.Bytes(), err
}
