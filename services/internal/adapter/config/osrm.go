package config

import (
	"fmt"
	"regexp"
	"time"

	"github.com/spf13/pflag"
)

// OSRM says where road times come from.
type OSRM struct {
	// URL is empty for no road service.
	URL     string
	Profile string
	// TableSize is the server's --max-table-size.
	TableSize int
	// SnapMetres is how far from a road a site may lie.
	SnapMetres float64
	// TrafficFactor multiplies each road time.
	TrafficFactor float64
	// Timeout bounds one try of one call.
	Timeout time.Duration
	// MaxAge is how long a cached answer serves before it is fetched again.
	MaxAge time.Duration
	// Wait is how long storing a network, or drawing a line, waits for OSRM.
	Wait time.Duration
	// RetryEvery is how long a failed OSRM is left alone.
	RetryEvery time.Duration
}

func osrmSettings(o *OSRM) []setting {
	return []setting{
		{
			key:    "osrm.url",
			flag:   "osrm-url",
			read:   oneURL(&o.URL, "http", "https"),
			secret: true,
			usage:  "take road times from the OSRM server at this `URL`",
		},
		{
			key:     "osrm.profile",
			flag:    "osrm-profile",
			initial: "driving",
			read:    profile(&o.Profile),
			text:    true,
			usage:   "`name` of the OSRM profile",
		},
		{
			key:     "osrm.traffic_factor",
			flag:    "osrm-traffic-factor",
			initial: "1",
			read:    number(&o.TrafficFactor, 0.1, 10),
			usage:   "multiply road times by this `number`",
		},
		{
			key:     "osrm.snap_metres",
			flag:    "osrm-snap-metres",
			initial: "500",
			read:    number(&o.SnapMetres, 1, 100_000),
			usage:   "report a site more than `N` metres from a road",
		},
		{
			key:     "osrm.table_size",
			flag:    "osrm-table-size",
			initial: "100",
			read:    whole(&o.TableSize, 1, 10_000),
			usage:   "ask for at most `N` × N times in a call",
		},
		{key: "osrm.timeout", initial: "10s", read: duration(&o.Timeout)},
		{key: "osrm.max_age", initial: "720h", read: duration(&o.MaxAge)},
		{key: "osrm.wait", initial: "3s", read: duration(&o.Wait)},
		{key: "osrm.retry_every", initial: "10s", read: duration(&o.RetryEvery)},
	}
}

// AddOSRMFlags declares the flags that [LoadOSRM] reads.
func AddOSRMFlags(flags *pflag.FlagSet) {
	for _, s := range osrmSettings(&OSRM{}) {
		if s.flag != "" {
			flags.String(s.flag, s.initial, s.usage+" [$"+s.variable()+"]")
		}
	}
}

// LoadOSRM is [Load] for the OSRM settings alone, and reads no file.
func LoadOSRM(flags *pflag.FlagSet) (o OSRM, err error) {
	err = read(osrmSettings(&o), flags, "")
	return o, err
}

var profilePattern = regexp.MustCompile(`^[\w-]{1,60}$`)

func profile(into *string) func(string) error {
	return func(text string) error {
		*into = text
		if !profilePattern.MatchString(text) {
			return fmt.Errorf("%.60q is not the name of a profile, such as driving", text)
		}
		return nil
	}
}
