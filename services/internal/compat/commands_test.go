package compat

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/labroute/labroute/services/internal/app/cli"
)

// These match parts of a command's help.
var (
	subcommandSection = regexp.MustCompile(`\nAvailable Commands:\n((?:.+\n)+)`)
	flagSection       = regexp.MustCompile(`\n(?:Global )?Flags:\n((?:.+\n)+)`)
	flagLine          = regexp.MustCompile(`^  (?:(-\w), |    )(--[\w-]+)`)
	variableName      = regexp.MustCompile(`\$LABROUTE_\w+`)
)

func TestCommandsAndFlagsAreKept(t *testing.T) {
	wantListed(t, "commands.txt", describeCommand(t, nil))
}

// describeCommand lists a command, its flags, and all the commands below it. It
// reads them from the help, so a hidden flag counts as gone.
func describeCommand(t *testing.T, words []string) []string {
	t.Helper()
	command := strings.Join(slices.Concat([]string{"labroute"}, words), " ")
	var stdout, stderr strings.Builder
	args := slices.Concat(words, []string{"--help"})
	if code := cli.Run(t.Context(), args, strings.NewReader(""), &stdout, &stderr); code != 0 {
		t.Fatalf("%s --help exited with %d: %s", command, code, &stderr)
	}
	help := stdout.String()

	lines := append([]string{command}, describeFlags(command, help)...)
	for _, line := range sectionLines(subcommandSection, help) {
		subcommand := strings.Fields(line)[0]
		lines = append(lines, describeCommand(t, slices.Concat(words, []string{subcommand}))...)
	}
	return lines
}

// describeFlags gives a shorthand or a variable a line of its own, so that adding
// one to a flag changes no line.
func describeFlags(command, help string) []string {
	var lines []string
	for _, line := range sectionLines(flagSection, help) {
		match := flagLine.FindStringSubmatch(line)
		if match == nil {
			continue // This line continues the text of the flag before it.
		}
		flag := command + " " + match[2]
		lines = append(lines, flag)
		if shorthand := match[1]; shorthand != "" {
			lines = append(lines, flag+" is also "+shorthand)
		}
		for _, variable := range variableName.FindAllString(line, -1) {
			lines = append(lines, flag+" reads "+variable)
		}
	}
	return lines
}

func sectionLines(section *regexp.Regexp, help string) []string {
	var lines []string
	for _, match := range section.FindAllStringSubmatch(help, -1) {
		lines = append(lines, splitLines(match[1])...)
	}
	return lines
}

func TestARemovedFlagOrShorthandIsNamed(t *testing.T) {
	const released = `
Flags:
      --data folder     where to keep it [$LABROUTE_DATA]
  -o, --output format   text or json
`
	const changed = `
Flags:
      --output format   text or json; see also --data
`
	gone := without(describeFlags("serve", released), describeFlags("serve", changed))
	want := []string{"serve --data", "serve --data reads $LABROUTE_DATA", "serve --output is also -o"}
	if !slices.Equal(gone, want) {
		t.Errorf("these are gone: %q; want %q", gone, want)
	}
}
