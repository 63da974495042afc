package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/client"
	"github.com/labroute/labroute/services/internal/config"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/timetable"
)

// remoteFlags is what the commands that call a server share.
type remoteFlags struct {
	date   string
	output outputFormat
}

func (f *remoteFlags) addTo(cmd *cobra.Command, defaultDate string) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.date, "date", "", "the day, as `YYYY-MM-DD` (default: "+defaultDate+")")
	f.output.addTo(cmd)
	flags.String("network", "default", "the network's `id` [$LABROUTE_NETWORK]")
	flags.String("server", "http://127.0.0.1:8080", "the server's `URL` [$LABROUTE_SERVER]")
	flags.String("token", "", "the admin's or a driver's `token` [$LABROUTE_TOKEN, or else $LABROUTE_ADMIN_TOKEN]")
	flags.String("config", "", "settings `file` [$LABROUTE_CONFIG]")
	for _, flag := range []string{"date", "network", "server", "token"} {
		offer(cmd, flag)
	}
}

func (f *remoteFlags) client(cmd *cobra.Command) (*client.Client, error) {
	c, err := config.Load(cmd.Flags())
	if err != nil {
		return nil, badInput(err)
	}
	if f.date != "" {
		if _, err := day.NewClock(f.date, ""); err != nil {
			return nil, err
		}
	}
	token := cmp.Or(c.Client.Token, c.AdminToken)
	if token == "" {
		return nil, badInput(errors.New(`no token: set LABROUTE_TOKEN to the admin token that "labroute serve" printed on its first start`))
	}
	return &client.Client{Server: c.Client.Server, Token: token, Network: c.Client.Network}, nil
}

// dateIn returns --date, or else today in the network's zone. Without a network
// it is today here.
func (f *remoteFlags) dateIn(network *day.Day) string {
	now := time.Now()
	if network != nil {
		if zone, err := time.LoadLocation(network.Timezone); err == nil {
			now = now.In(zone)
		}
	}
	return cmp.Or(f.date, now.Format(time.DateOnly))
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
func awaitPlan(cmd *cobra.Command, server *client.Client, date string, revision uint64) (*store.Plan, error) {
	soon, cancel := context.WithTimeout(cmd.Context(), 15*time.Second)
	defer cancel()
	plan, err := server.FinalPlan(soon, date, revision)
	if err != nil && soon.Err() != nil && cmd.Context().Err() == nil {
		fmt.Fprintln(cmd.ErrOrStderr(), "labroute: still waiting for a final plan; it needs a running solver, and a day that was submitted for planning")
		plan, err = server.FinalPlan(cmd.Context(), date, revision)
	}
	if err != nil && cmd.Context().Err() != nil {
		return nil, errors.New("interrupted; the server goes on planning")
	}
	return plan, err
}

// writePublishedPlan heads a plan's timetable with its version.
func writePublishedPlan(w io.Writer, d *day.Day, plan *store.Plan) error {
	state := "final"
	if !plan.Final {
		state = "a better one may follow"
	}
	fmt.Fprintf(w, "Plan version %d of network %s (%s)\n\n", plan.Version, timetable.Escape(plan.Network), state)
	return timetable.WritePlan(w, d, &plan.Plan)
}
