package doctor

import (
	"context"
	"net/url"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/osrm"
)

// checkOSRM asks about a point in the ocean, which OSRM moves to its nearest road.
// So it works with any map, and sends no site.
func checkOSRM(ctx context.Context, c *config.Config) Finding {
	root, err := url.Parse(c.OSRM.URL)
	if err != nil || root.Host == "" {
		return finding(Unused, "osrm.url is not set, so travel times without a matrix are estimated")
	}
	client := osrm.New(osrm.Options{
		URL:       root,
		Profile:   c.OSRM.Profile,
		TableSize: c.OSRM.TableSize,
		Timeout:   c.OSRM.Timeout,
	})
	points := []osrm.Point{osrm.At(0, 0), osrm.At(0.01, 0)}
	if err := client.Table(ctx, []osrm.Area{{From: points, To: points}}, func(osrm.Page) {}); err != nil {
		return finding(Failed, "%s: %v", root.Host, err).
			withRemedy("Check that osrm-routed runs, that osrm.url is its root without /table, and osrm.profile. " +
				"Until then, times not yet cached are estimated.")
	}
	return finding(OK, "%s answers tables", root.Host)
}
