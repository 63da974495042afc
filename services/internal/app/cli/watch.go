package cli

import (
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/client"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

type watchFlags struct {
	remoteFlags
	count countFlag
}

func newWatchCommand() *cobra.Command {
	f := &watchFlags{}
	cmd := &cobra.Command{
		Use:   "watch DRIVER",
		Short: "Print a driver's tour from a server, and each change to it",
		Long: `Print a driver's newest tour, then each new version, until Ctrl-C.

It waits if the day has no plan yet, and reconnects if the server restarts. With
--output json each tour is one line. The driver's own token is enough; sites are
then shown by id, and "today" is this machine's.`,
		Example: `  labroute watch van-1
  labroute watch van-1 --count 1 --output json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return fmt.Errorf("watch takes one driver's id, but was given %q", args)
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, args []string) error { return refused(f.run(cmd, args[0])) },
	}
	cmd.Flags().Var(&f.count, "count", "stop after N tours")
	offer(cmd, "count")
	f.addTo(cmd, "today")
	return cmd
}

func (f *watchFlags) run(cmd *cobra.Command, driver string) error {
	server, err := f.client(cmd)
	if err != nil {
		return err
	}
	network, err := server.GetNetwork(cmd.Context())
	if client.Status(err) == http.StatusForbidden {
		network = nil // a driver's token
	} else if err != nil {
		return err
	}
	date := f.dateIn(network)
	if f.output == textOutput {
		fmt.Fprintf(cmd.ErrOrStderr(), "Watching driver %s on %s.\n", timetable.Escape(driver), date)
	}

	var shown countFlag
	var writeErr error
	show := func(tour *published.Tour) (wantMore bool) {
		if f.output == jsonOutput {
			writeErr = json.NewEncoder(cmd.OutOrStdout()).Encode(tour)
		} else {
			fmt.Fprintf(cmd.OutOrStdout(), "\nTour version %d, from plan version %d\n", tour.Version, tour.PlanVersion)
			writeErr = timetable.WriteTour(cmd.OutOrStdout(), namesFor(cmd, server, network, tour), tour.Tour)
		}
		shown++
		return writeErr == nil && shown != f.count
	}
	lost := func() { sayTo(cmd)("lost the server; reconnecting") }
	if err := server.Watch(cmd.Context(), date, driver, show, lost); err != nil {
		return err
	}
	return writeErr
}

// namesFor returns as much of a tour's day as the token may read. A failure
// costs only the priorities.
func namesFor(cmd *cobra.Command, server *client.Client, network *day.Day, tour *published.Tour) *day.Day {
	if network == nil {
		return &day.Day{Date: tour.Date, Timezone: tour.Timezone}
	}
	d := *network
	d.Date = tour.Date
	d.Timezone = tour.Timezone
	d.Requests, _ = server.Requests(cmd.Context(), tour.Date)
	return &d
}
