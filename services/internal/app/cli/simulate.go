package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
	"github.com/labroute/labroute/services/internal/http/client"
	"github.com/labroute/labroute/services/internal/render/timetable"
	"github.com/labroute/labroute/services/internal/study/simulate"
)

type simulateFlags struct {
	requests, drivers countFlag
	seed              uint64
	troubles          simulate.Troubles
	speed             float64
	links, stay       bool
	output            outputFormat
}

func newSimulateCommand() *cobra.Command {
	f := &simulateFlags{requests: 120}
	cmd := &cobra.Command{
		Use:   "simulate [DAY]",
		Short: "Play a day against the services, with simulated drivers",
		Long: `Play a day against the real services, faster than real time. Simulated drivers
follow their tours and report as they go, drives take longer than planned, and
requests come late. Every plan is checked against the drivers' own record.

DAY is a day file; without one a town is made up. The day is played on a date
still to come, in a network of its own. The services run in this process, on
data that is thrown away, unless --server is given.

The exit code is 1 if a plan was wrong or a request was lost.`,
		Example: `  labroute simulate
  labroute simulate --speed 60 --stay
  labroute simulate day.json --seed 7 --late 0.5 --server http://127.0.0.1:8080`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return refused(f.run(cmd, args)) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Float64Var(&f.speed, "speed", 0, "play `N` times faster than real time (default: as fast as it can)")
	flags.BoolVar(&f.links, "links", false, "print links to the console and the driver app")
	flags.BoolVar(&f.stay, "stay", false, "print those links, and go on serving until Ctrl-C")
	flags.Uint64Var(&f.seed, "seed", 0, "seed the day and its troubles with `N`")
	flags.Var(&f.requests, "requests", "requests in the made-up town")
	flags.Var(&f.drivers, "drivers", "drivers in the made-up town (default: one for 28 requests)")
	flags.Float64Var(&f.troubles.Late, "late", 0.25, "`share` of the requests that come in during the day")
	flags.Float64Var(&f.troubles.NotReady, "not-ready", 0.03, "`share` that are ready later than they say")
	flags.Float64Var(&f.troubles.Delay, "delay", 0.3, "`share` by which a drive may take longer than planned")
	flags.BoolVar(&f.troubles.Upsets, "upsets", true, "add cancellations, a breakdown and a sick driver")
	f.output.addTo(cmd)
	flags.String("listen", "", "`address` of this process's services (default: a free port on 127.0.0.1)")
	flags.String("server", "", "play against the server at this `URL`")
	flags.String("token", "", "that server's admin `token` [$LABROUTE_TOKEN, or else $LABROUTE_ADMIN_TOKEN]")
	flags.String("config", "", "settings `file` [$LABROUTE_CONFIG]")
	offerNothing(cmd, "speed", "seed", "requests", "drivers", "late", "not-ready", "delay", "listen", "server", "token")
	return cmd
}

func (f *simulateFlags) run(cmd *cobra.Command, args []string) (err error) {
	d, err := f.day(cmd, args)
	if err != nil {
		return err
	}
	c, err := config.Load(cmd.Flags())
	if err != nil {
		return badInput(err)
	}
	o := simulate.Options{Speed: f.speed}
	if o.Server, err = client.For(c); err != nil {
		return badInput(err)
	}
	own := !cmd.Flags().Changed("server")
	if own {
		if !cmd.Flags().Changed("listen") {
			c.Listen = "127.0.0.1:0"
		}
		c.Log.Level = max(c.Log.Level, slog.LevelWarn)
		local, failure := startLocalServices(cmd.Context(), c, serviceLogger(cmd.ErrOrStderr(), c.Log), version())
		if failure != nil {
			return failure
		}
		defer func() { err = errors.Join(err, local.Stop()) }()
		o.Server.Server = local.URL
		o.Server.Token = local.Token
		o.Plans = local.Plans
	}
	if err := pickNetwork(cmd, o.Server); err != nil {
		return err
	}

	out := cmd.OutOrStdout()
	if f.output == jsonOutput {
		out = cmd.ErrOrStderr()
	}
	fmt.Fprintf(out, "Planning %s overnight: %s, %s, network %s.\n", d.Date,
		timetable.Count(len(d.Requests), "request"), timetable.Count(len(d.Drivers), "driver"), o.Server.Network)
	o.Say = func(line string) { fmt.Fprintln(out, line) }
	if f.links || f.stay {
		o.OnPlanned = func() error { return printLinks(cmd, out, o.Server, d, own) }
	}
	result, err := simulate.Play(cmd.Context(), simulate.NewScenario(d, f.troubles, f.seed), o)
	switch {
	case err != nil && cmd.Context().Err() != nil && f.stay:
		return nil
	case err != nil && cmd.Context().Err() != nil:
		return errors.New("interrupted")
	case err != nil:
		return err
	}
	if err := f.sumUp(cmd, o.Server, d, result); err != nil {
		return err
	}
	if f.stay && own {
		fmt.Fprintln(out, "\nThe day is over. The pages are served until Ctrl-C.")
		<-cmd.Context().Done()
	}
	return nil
}

// day returns the day to play. Its date is one that no zone has reached.
func (f *simulateFlags) day(cmd *cobra.Command, args []string) (*day.Day, error) {
	shares := map[string]float64{"late": f.troubles.Late, "not-ready": f.troubles.NotReady, "delay": f.troubles.Delay}
	for name, share := range shares {
		if !(share >= 0 && share <= 1) {
			return nil, badInputf("--%s: %g is not from 0 to 1", name, share)
		}
	}
	if !(f.speed == 0 || f.speed >= 1) {
		return nil, badInputf("--speed: %g is less than 1", f.speed)
	}
	soonest := time.Now().UTC().AddDate(0, 0, 2).Format(time.DateOnly)
	if len(args) == 0 {
		if f.requests > 20_000 || f.drivers > 5000 {
			return nil, badInputf("a made-up town has at most 20000 requests and 5000 drivers")
		}
		drivers := cmp.Or(f.drivers, max(2, f.requests/simulate.RequestsPerDriver))
		return simulate.Town(soonest, int(f.requests), int(drivers), f.seed), nil
	}
	if cmd.Flags().Changed("requests") || cmd.Flags().Changed("drivers") {
		return nil, badInputf("--requests and --drivers are for a made-up town, not for a day file")
	}
	in, err := readInput(cmd, args[0])
	if err != nil {
		return nil, err
	}
	d, err := new(dayFlags).parse(in, time.Now())
	if err != nil {
		return nil, err
	}
	in.warn(d, sayTo(cmd))
	return simulate.Moved(d.Scheduled(), max(d.Date, soonest)), nil
}

// pickNetwork gives the client a network that the server does not have.
func pickNetwork(cmd *cobra.Command, server *client.Client) error {
	server.Network = "simulation"
	for n := 2; ; n++ {
		if _, err := server.GetNetwork(cmd.Context()); client.Status(err) == http.StatusNotFound {
			return nil
		} else if err != nil {
			return err
		}
		server.Network = fmt.Sprint("simulation-", n)
	}
}

// printLinks prints the links to the console and to the first driver's app. It shows
// the admin token only if that is the simulation's own.
func printLinks(cmd *cobra.Command, out io.Writer, server *client.Client, d *day.Day, own bool) error {
	base, err := url.Parse(server.Server)
	if err != nil {
		return err
	}
	date := linkValue{"date", d.Date}
	network := linkValue{"network", server.Network}
	console := []linkValue{date, network}
	if own {
		console = append(console, linkValue{"token", server.Token})
	}
	fmt.Fprintf(out, "\nConsole:     %s\n", pageLink(base, "console", console...))
	if len(d.Drivers) > 0 {
		driver := d.Drivers[0].ID
		token, err := server.DriverToken(cmd.Context(), driver)
		if err != nil {
			return err
		}
		link := pageLink(base, "driver", date, linkValue{"driver", driver}, network, linkValue{"token", token})
		fmt.Fprintf(out, "Driver app:  %s\n", link)
	}
	fmt.Fprintln(out)
	return nil
}

func (f *simulateFlags) sumUp(cmd *cobra.Command, server *client.Client, d *day.Day, result *simulate.Result) error {
	report, err := server.Turnaround(cmd.Context(), d.Date)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if f.output == jsonOutput {
		err = writeJSON(out, struct {
			*simulate.Result
			Report *turnaround.DayReport `json:"report"`
		}{result, report})
	} else {
		fmt.Fprintln(out)
		err = timetable.WriteTurnaround(out, d, report, false)
		writeFindings(out, result)
	}
	if err == nil && len(result.Faults) > 0 {
		return errReported
	}
	return err
}

func writeFindings(out io.Writer, result *simulate.Result) {
	fmt.Fprintln(out)
	if n := len(result.Moved); n > 0 {
		moved := 0
		sorted := slices.Sorted(slices.Values(result.LatencyMS))
		for _, stops := range result.Moved {
			moved += stops
		}
		movedEach := float64(moved) / float64(n)
		fmt.Fprintf(out,
			"%s reached a driver in a median %.0f ms (at most %.0f ms), and moved %.1f other stops each.\n",
			timetable.Count(n, "late request"), turnaround.Quantile(sorted, 0.5), sorted[n-1], movedEach)
	}
	switch {
	case len(result.Faults) > 0:
		fmt.Fprintf(out, "The day went wrong:\n  %s\n", strings.Join(result.Faults, "\n  "))
	case result.Disturbed:
		fmt.Fprintf(out,
			"Somebody else changed the day. The %d plans before that were valid; the rest could not be checked here.\n",
			result.Plans)
	default:
		fmt.Fprintf(out,
			"All %d plans and %d tours that were checked agree with the drivers' %d events, and no request was lost.\n",
			result.Plans, result.Tours, result.Events)
	}
}
