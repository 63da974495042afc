package cli

import (
	"cmp"
	"errors"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// variable names the environment variable that stands in for a flag.
type variable struct{ flag, name string }

// describeVariables names each variable in its flag's help.
func describeVariables(cmd *cobra.Command, variables []variable) {
	for _, v := range variables {
		cmd.Flags().Lookup(v.flag).Usage += " [$" + v.name + "]"
	}
}

// readVariables sets each flag that was not given from its variable, unless
// that is empty. Such a flag then counts as given.
func readVariables(cmd *cobra.Command, variables []variable) error {
	for _, v := range variables {
		flag := cmd.Flags().Lookup(v.flag)
		value := os.Getenv(v.name)
		if flag.Changed || value == "" {
			continue
		}
		if err := flag.Value.Set(value); err != nil {
			return badInputf("invalid value %q in %s: %w", value, v.name, err)
		}
		flag.Changed = true
	}
	return nil
}

// offer completes a flag with fixed values, each optionally followed by a tab
// and a description.
func offer(cmd *cobra.Command, flag string, values ...string) {
	directive := cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveKeepOrder
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, directive)))
}

// offerNothing keeps the shell from completing these flags with the names of files.
func offerNothing(cmd *cobra.Command, flags ...string) {
	for _, flag := range flags {
		offer(cmd, flag)
	}
}

// durationFlag is a positive duration.
type durationFlag time.Duration

func (d *durationFlag) Set(text string) error {
	v, err := time.ParseDuration(text)
	if err != nil || v <= 0 {
		return errors.New("expected a positive duration with a unit, such as 500ms, 10s or 2m")
	}
	*d = durationFlag(v)
	return nil
}

func (d *durationFlag) String() string { return time.Duration(*d).String() }
func (*durationFlag) Type() string     { return "duration" }

// countFlag is a positive whole number, or 0 if it was not given.
type countFlag int

func (c *countFlag) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return errors.New("expected a whole number, 1 or more")
	}
	*c = countFlag(n)
	return nil
}

func (c *countFlag) String() string { return strconv.Itoa(int(*c)) }
func (*countFlag) Type() string     { return "N" }

// driversFlag is a number of drivers, or the path of a table of them.
type driversFlag struct {
	count countFlag
	path  string
}

func (d *driversFlag) Set(text string) error {
	*d = driversFlag{}
	if _, err := strconv.ParseFloat(text, 64); err == nil || text == "" {
		return d.count.Set(text)
	}
	d.path = text
	return nil
}

func (d *driversFlag) given() bool { return *d != driversFlag{} }

func (d *driversFlag) String() string { return cmp.Or(d.path, d.count.String()) }
func (*driversFlag) Type() string     { return "N|file" }

// threadsFlag is a countFlag that also takes 0, for all cores, as the services'
// setting of the same name does.
type threadsFlag struct{ countFlag }

func (t *threadsFlag) Set(text string) error {
	if text == "0" {
		t.countFlag = 0
		return nil
	}
	return t.countFlag.Set(text)
}

// shiftFlag is a positive number of minutes, +Inf for "none", or 0 if it was
// not given.
type shiftFlag float64

func (s *shiftFlag) Set(text string) error {
	if text == "none" {
		*s = shiftFlag(math.Inf(1))
		return nil
	}
	minutes, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(minutes) || minutes <= 0 {
		return errors.New("expected a positive number of minutes, or none")
	}
	*s = shiftFlag(minutes)
	return nil
}

func (s *shiftFlag) String() string { return strconv.FormatFloat(float64(*s), 'g', -1, 64) }
func (*shiftFlag) Type() string     { return "minutes" }

// sizeFlag is an amount of memory in bytes, or 0 if it was not given.
type sizeFlag int64

var sizeUnits = map[string]float64{
	"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
	"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
}

func (s *sizeFlag) Set(text string) error {
	text = strings.ToLower(text)
	digits := strings.TrimRight(text, "kmgtib")
	n, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	n *= sizeUnits[text[len(digits):]]
	if err != nil || math.IsNaN(n) || n < 64<<20 || n > 1<<50 {
		return errors.New("expected a size of at least 64MiB, such as 512MiB or 4GiB")
	}
	*s = sizeFlag(n)
	return nil
}

func (s *sizeFlag) String() string { return strconv.FormatInt(int64(*s), 10) }
func (*sizeFlag) Type() string     { return "size" }
