package cli

import (
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// manualPage returns a page by its path below docs.
func manualPage(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../../../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// codeBlocks returns a page's fenced blocks in one language.
func codeBlocks(page, language string) []string {
	var blocks []string
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

func TestTheDocumentedDayGivesTheDocumentedPlan(t *testing.T) {
	examples := codeBlocks(manualPage(t, "integrator/day-file.md"), "json")
	exampleDay := examples[0]
	examplePlan := examples[1]
	runLine(t, examplePlan, "check", tempFile(t, exampleDay), "-").want(t, 0)

	got := searchLine(t, exampleDay, "--output=json").plan(t)
	want := outcome{stdout: examplePlan}.plan(t)
	slices.Sort(got.Tours[0].Trips[0].Stops[0].Requests) // their order within a stop is free
	if got.Objective != want.Objective || !reflect.DeepEqual(got.Tours, want.Tours) ||
		!reflect.DeepEqual(got.Unassigned, want.Unassigned) {
		t.Errorf("got %+v\nthe manual has %+v", got, want)
	}

	// What follows "weighted minutes" is the proof, which search does not give.
	timetable := codeBlocks(manualPage(t, "integrator/command-line.md"), "text")[0]
	shown, _, _ := strings.Cut(timetable, "weighted minutes")
	searchLine(t, exampleDay).want(t, 0, shown)
}

// flagsLeftToHelp are the flags that the manual does not name on purpose.
var flagsLeftToHelp = []string{
	// Each of these repeats a setting, which the manual gives by its variable.
	"--osrm-profile",
	"--osrm-snap-metres",
	"--osrm-table-size",
	"--osrm-traffic-factor",

	// These belong to bench, which is a tool for developers.
	"--against",
	"--match",
	"--size",
	"--suite",
}

// variablesLeftToHelp are the variables that the manual gives only by their flags.
var variablesLeftToHelp = []string{"LABROUTE_OSRM_CACHE"}

var flagOrVariable = regexp.MustCompile(`--[a-z][a-z-]*|LABROUTE_\w+`)

// addFlagsAndVariables maps each flag of cmd and of the commands below it, and
// each variable that a flag's help names, to one command that takes it.
func addFlagsAndVariables(cmd *cobra.Command, commandOf map[string]string) {
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		for _, name := range flagOrVariable.FindAllString("--"+flag.Name+" "+flag.Usage, -1) {
			commandOf[name] = cmd.CommandPath()
		}
	})
	for _, sub := range cmd.Commands() {
		if !sub.Hidden {
			addFlagsAndVariables(sub, commandOf)
		}
	}
}

func TestEveryFlagIsInTheManualOrLeftToHelp(t *testing.T) {
	var documented []string
	for _, page := range []string{"integrator/command-line.md", "operator/operate.md", "operator/settings.md"} {
		documented = append(documented, flagOrVariable.FindAllString(manualPage(t, page), -1)...)
	}
	leftToHelp := slices.Concat(flagsLeftToHelp, variablesLeftToHelp)
	commandOf := map[string]string{}
	addFlagsAndVariables(newRootCommand(), commandOf)

	for name, command := range commandOf {
		if !slices.Contains(documented, name) && !slices.Contains(leftToHelp, name) {
			t.Errorf("%s takes %s, which is neither in the manual nor listed as left to --help", command, name)
		}
	}
	for _, name := range leftToHelp {
		if commandOf[name] == "" {
			t.Errorf("%s is listed as left to --help, but no command takes it", name)
		}
		if slices.Contains(documented, name) {
			t.Errorf("%s is listed as left to --help, but the manual has it", name)
		}
	}
}
