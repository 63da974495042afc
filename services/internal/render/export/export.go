// Package export writes a plan as a file for other programs or for people: CSV,
// XLSX, GeoJSON, an HTML report, or that report's map as SVG.
// docs/integrator/command-line.md describes each.
package export

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/export/itinerary"
	"github.com/labroute/labroute/services/internal/render/export/report"
)

// RoadLine returns the line of the roads that join points, as longitude and latitude.
type RoadLine = itinerary.RoadLine

// ErrNoDriver means that [Options.Driver] names nobody.
var ErrNoDriver = itinerary.ErrNoDriver

// Heading is what an export says about a plan beyond the plan itself.
type Heading = itinerary.Heading

// Published returns the heading of a plan from a server. Outdated says that the
// day has changed since.
func Published(network string, version uint64, final, outdated bool) Heading {
	h := Heading{Caption: fmt.Sprintf("Network %s, plan version %d", network, version)}
	if !final {
		h.Caption += " (a better one may follow)"
	}
	if outdated {
		h.Warning = "The day has changed since this plan was made."
	}
	return h
}

// Options may be left zero.
type Options struct {
	Heading
	// Driver cuts the export down to that driver's tour.
	Driver string
	// Road draws trips along roads. Where it is nil or fails, they are straight.
	Road RoadLine
	// RoadFailed, if set, is told the first failure of Road.
	RoadFailed func(error)
}

// Format is one kind of file.
type Format struct {
	// Name is also the file's extension.
	Name, About, MediaType string
	// Binary marks a format that is not UTF-8 text, and Page one that a browser shows.
	Binary, Page bool

	drawsLines bool
	write      func(io.Writer, *itinerary.PlanView, Heading) error
}

// Formats lists every format.
var Formats = []Format{
	{Name: "csv", About: "a row for each request", MediaType: "text/csv", write: writeCSV},
	{
		Name:      "xlsx",
		About:     "a workbook with a sheet for each driver",
		MediaType: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
		Binary:    true,
		write:     writeXLSX,
	},
	{
		Name:       "geojson",
		About:      "sites, trips and stops for a GIS",
		MediaType:  "application/geo+json",
		drawsLines: true,
		write:      writeGeoJSON,
	},
	{
		Name:       "html",
		About:      "a report with a map and run sheets",
		MediaType:  "text/html",
		Page:       true,
		drawsLines: true,
		write:      report.WriteHTML,
	},
	{
		Name:       "svg",
		About:      "the map alone",
		MediaType:  "image/svg+xml",
		Page:       true,
		drawsLines: true,
		write:      report.WriteMap,
	},
}

// Find returns the format with the given name.
func Find(name string) (Format, bool) {
	for _, f := range Formats {
		if f.Name == name {
			return f, true
		}
	}
	return Format{}, false
}

// Render returns p as a file. d supplies names, places and requests' times, and
// may be newer than p. Bad input gives [ErrNoDriver] or a [day.Faults].
func (f Format) Render(ctx context.Context, d *day.Day, p *day.Plan, o Options) ([]byte, error) {
	plan, err := itinerary.New(d, p, o.Driver)
	if err != nil {
		return nil, err
	}
	if f.drawsLines && o.Road != nil {
		if err := plan.FollowRoads(ctx, o.Road); err != nil && o.RoadFailed != nil {
			o.RoadFailed(err)
		}
	}
	var out bytes.Buffer
	if err := f.write(&out, plan, o.Heading); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}
