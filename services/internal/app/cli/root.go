// Package cli is the labroute command line, one command to a file.
//
// A command reads and writes through cobra's streams, and stops when its
// context is cancelled. The error that it returns is printed for it and sets
// the exit code: see [Run].
package cli

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "labroute",
		Short: "Plan the couriers who collect specimens from clinics",
		Long: `labroute plans the couriers who collect specimens from clinics, so that
specimens reach the lab as soon as they can.`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("labroute {{.Version}}\n")
	root.AddCommand(
		newSolveCommand(),
		newCheckCommand(),
		newExportCommand(),
		newInitCommand(),
		newServeCommand(),
		newSubmitCommand(),
		newPlanCommand(),
		newWatchCommand(),
		newTokenCommand(),
		newReportCommand(),
		newSimulateCommand(),
		newDoctorCommand(),
		newBackupCommand(),
		newRestoreCommand(),
		newBenchCommand(),
		newVersionCommand(),
		newParkedCommand(),
		newFleetCommand(),
		newCompareCommand(),
	)
	return root
}

// Main runs the process's own command line and returns its exit code. The first
// SIGINT or SIGTERM cancels the command's context, and a second ends the process.
func Main() int {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel()
		// timeout(1) and the like signal both the process and its group, which
		// is one request to stop and not two.
		const sameRequest = 200 * time.Millisecond
		first := time.Now()
		for range signals {
			if time.Since(first) > sameRequest {
				os.Exit(exitInterrupted)
			}
		}
	}()
	return Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
}

// Run runs one command line, given without the program's name, and returns its
// exit code: 0 for success, 2 for bad input or usage, and 1 for a failed check
// or any other failure.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.InitDefaultCompletionCmd(args...)
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		// Only a command that can run refuses an unknown shell.
		completion.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}

	// Cobra's own errors have no type, but all come before a command starts.
	started := false
	noteStart(root, &started)
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		err = usageError{err, cmd.CommandPath()}
	}
	return reportError(stderr, err)
}

// noteStart makes cmd and the commands below it set *started when they run.
func noteStart(cmd *cobra.Command, started *bool) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		noteStart(sub, started)
	}
}
