package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/client"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// remoteFlags is what the commands that call a server share.
type remoteFlags struct {
	date   string
	output outputFormat
}

// relativeDates holds the words that --date takes, as days from today.
var relativeDates = map[string]int{"yesterday": -1, "today": 0, "tomorrow": 1}

func (f *remoteFlags) addTo(cmd *cobra.Command, defaultDate string) {
	f.addWithOutput(cmd, defaultDate, f.output.addTo)
}

// addWithOutput is for a command that has an --output of its own.
func (f *remoteFlags) addWithOutput(cmd *cobra.Command, defaultDate string, addOutput func(*cobra.Command)) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.date, "date", "",
		"the `day`: YYYY-MM-DD, today, tomorrow or yesterday (default: "+defaultDate+")")
	offer(cmd, "date", "today", "tomorrow", "yesterday")
	addOutput(cmd)
	flags.String("network", "default", "the network's `id` [$LABROUTE_NETWORK]")
	offer(cmd, "network")
	addServerFlags(cmd, "an admin's, dispatcher's, submitter's or driver's")
}

// addServerFlags declares the flags that say how to call a server, and with whose token.
func addServerFlags(cmd *cobra.Command, whose string) {
	flags := cmd.Flags()
	flags.String("server", "http://127.0.0.1:8080", "the server's `URL` [$LABROUTE_SERVER]")
	flags.String("token", "", whose+" `token` [$LABROUTE_TOKEN, or else $LABROUTE_ADMIN_TOKEN]")
	flags.String("ca-file", "", "trust only the authorities in this PEM `file` [$LABROUTE_CA_FILE]")
	flags.String("config", "", "settings `file` [$LABROUTE_CONFIG]")
	offerNothing(cmd, "server", "token")
}

func (f *remoteFlags) client(cmd *cobra.Command) (*client.Client, error) {
	c, err := config.Load(cmd.Flags())
	if err != nil {
		return nil, badInput(err)
	}
	if _, err := day.NewClock(f.dateIn(nil), ""); err != nil {
		return nil, badInputf("--date: %.60q is not a date: write YYYY-MM-DD, today, tomorrow or yesterday", f.date)
	}
	return clientFor(c)
}

func clientFor(c *config.Config) (*client.Client, error) {
	server, err := client.For(c)
	if err != nil {
		return nil, badInput(err)
	}
	if server.Token == "" {
		return nil, badInputf(`no token: set LABROUTE_TOKEN to the admin token that "labroute serve" printed ` +
			`on its first start, or to one from "labroute token create"`)
	}
	return server, nil
}

// dateIn returns --date as YYYY-MM-DD. Its words, and its default of today, are
// read in the network's zone, or in this machine's without a network.
func (f *remoteFlags) dateIn(network *day.Day) string { return f.dateAt(time.Now(), network) }

func (f *remoteFlags) dateAt(now time.Time, network *day.Day) string {
	days, relative := relativeDates[strings.ToLower(cmp.Or(f.date, "today"))]
	if !relative {
		return f.date
	}
	if network != nil {
		if zone, err := time.LoadLocation(network.Timezone); err == nil {
			now = now.In(zone)
		}
	}
	return time.Date(now.Year(), now.Month(), now.Day()+days, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

// refused gives exit code 2 to input that the server would not take.
func refused(err error) error {
	switch client.Status(err) {
	case http.StatusBadRequest, http.StatusConflict, http.StatusRequestEntityTooLarge:
		return badInput(err)
	default:
		return err
	}
}

// awaitPlan waits for the final plan of a revision, and says so if that is slow.
func awaitPlan(cmd *cobra.Command, server *client.Client, date string, revision uint64) (*published.Plan, error) {
	soon, cancel := context.WithTimeout(cmd.Context(), 15*time.Second)
	defer cancel()
	plan, err := server.FinalPlan(soon, date, revision)
	if err != nil && soon.Err() != nil && cmd.Context().Err() == nil {
		sayTo(cmd)("still waiting for a final plan; " +
			"it needs a running solver, and a day that was submitted for planning")
		plan, err = server.FinalPlan(cmd.Context(), date, revision)
	}
	if err != nil && cmd.Context().Err() != nil {
		return nil, errors.New("interrupted; the server goes on planning")
	}
	return plan, err
}

// writePublishedPlan heads a plan's timetable with its version.
func writePublishedPlan(w io.Writer, d *day.Day, plan *published.Plan) error {
	state := "final"
	if !plan.Final {
		state = "a better one may follow"
	}
	fmt.Fprintf(w, "Plan version %d of network %s (%s)\n\n", plan.Version, timetable.Escape(plan.Network), state)
	return timetable.WritePlan(w, d, &plan.Plan)
}
