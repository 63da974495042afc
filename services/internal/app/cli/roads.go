package cli

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/roads"
)

// roadFlags says where a day that has no matrix gets its travel times.
type roadFlags struct {
	cmd   *cobra.Command
	cache string
}

var roadVariables = []variable{{"osrm-cache", "LABROUTE_OSRM_CACHE"}}

func (f *roadFlags) addTo(cmd *cobra.Command) {
	f.cmd = cmd
	config.AddOSRMFlags(cmd.Flags())
	cmd.Flags().StringVar(&f.cache, "osrm-cache", "",
		"`folder` that keeps road times, or none (default: in the user's cache folder)")
	describeVariables(cmd, roadVariables)
	cobra.CheckErr(cmd.MarkFlagDirname("osrm-cache"))
}

// open returns nil if no OSRM is configured.
func (f *roadFlags) open(say func(string)) (*roads.Atlas, error) {
	settings, err := config.LoadOSRM(f.cmd.Flags())
	if err != nil {
		return nil, badInput(err)
	}
	if settings.URL == "" {
		if f.cmd.Flags().Changed("osrm-traffic-factor") {
			say("warning: --osrm-traffic-factor does nothing without --osrm-url; " +
				"travel.speed_kmh sets the speed of the estimate")
		}
		return nil, nil
	}
	if err := readVariables(f.cmd, roadVariables); err != nil {
		return nil, err
	}
	folder := f.cache
	switch folder {
	case "none":
		folder = ""
	case "":
		if home, err := os.UserCacheDir(); err != nil {
			say(fmt.Sprintf("warning: road times are not cached (%v); name a folder with --osrm-cache", err))
		} else {
			folder = filepath.Join(home, "labroute", "roads")
		}
	}
	return roads.New(roads.Options{
		OSRM:   settings,
		Cache:  roads.Folder(folder),
		Logger: slog.New(warnings{say: say}),
		Now:    time.Now,
	}), nil
}

// resolveForSolve gives d its travel times. The estimate stands for the road times
// that have not come by the deadline.
func (f *roadFlags) resolveForSolve(cmd *cobra.Command, d *day.Day, deadline time.Time, say func(string)) error {
	atlas, err := f.open(say)
	if err != nil || atlas == nil || !roads.Applies(d) {
		return err
	}
	ctx, cancel := context.WithDeadline(cmd.Context(), deadline)
	defer cancel()
	useRoadTimes(d, atlas.ForSolve(ctx, d), say)
	return nil
}

// resolveForCheck gives d the travel times that a plan was made with. The plan's
// travel_source chooses among the times that earlier solves used.
func (f *roadFlags) resolveForCheck(cmd *cobra.Command, d *day.Day, plan *day.Plan, say func(string)) error {
	atlas, err := f.open(say)
	if err != nil || !roads.Applies(d) {
		return err
	}
	if atlas == nil {
		if plan.TravelSource == day.TravelOSRM || plan.TravelSource == day.TravelMixed {
			say("warning: the plan was made with road times, and is checked against the estimate; " +
				"give the --osrm flags that solve had")
		}
		return nil
	}
	times := atlas.ForCheck(cmd.Context(), d, plan.TravelSource)
	if times.Err == nil && times.Source != day.TravelOSRM {
		say(fmt.Sprintf("checking against travel times that are not all road times (%s)", times.Source))
	}
	useRoadTimes(d, times, say)
	return nil
}

func useRoadTimes(d *day.Day, times roads.Times, say func(string)) {
	warnOfRoads(times, say)
	if times.Minutes != nil {
		d.Travel = d.Travel.With(times.Minutes, times.Source)
	}
}

func warnOfRoads(times roads.Times, say func(string)) {
	const mostSites = 10
	switch {
	case times.Err == nil:
	case times.Source == day.TravelEstimate:
		say(fmt.Sprintf("warning: every travel time is estimated: %v", times.Err))
	case times.Missing > 0:
		say(fmt.Sprintf("warning: the times of %d pairs of sites are estimated: %v", times.Missing, times.Err))
	default:
		say(fmt.Sprintf("warning: cached road times serve past their age: %v", times.Err))
	}
	for _, site := range times.OffRoad[:min(len(times.OffRoad), mostSites)] {
		say("warning: " + site.Detail)
	}
	if more := len(times.OffRoad) - mostSites; more > 0 {
		say(fmt.Sprintf("warning: sites off the road beside those: %d", more))
	}
}

// shapes returns the function that gives the road through points, each a
// longitude and a latitude. It is nil if no OSRM is configured, or if its
// settings are bad, which resolveForSolve and resolveForCheck report.
func (f *roadFlags) shapes() func(ctx context.Context, points [][2]float64) ([][2]float64, error) {
	atlas, _ := f.open(func(string) {})
	if atlas == nil {
		return nil
	}
	return atlas.Shape
}
