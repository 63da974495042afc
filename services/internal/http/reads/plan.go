package reads

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/render/export"
	"github.com/labroute/labroute/services/internal/store/broker"
)

func (h *handlers) planRoutes() []api.Route {
	routes := []api.Route{
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/plan",
			Name:     "get-plan",
			Summary:  "Read a day's newest plan",
			Response: published.Plan{},
			Handle:   h.getPlan,
		},
	}
	for _, format := range export.Formats {
		routes = append(routes, api.Route{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/plan." + format.Name,
			Name:     "export-plan-" + format.Name,
			Summary:  "Export a day's newest plan: " + format.About,
			Query:    map[string]string{"driver": "Keep only the tour of the driver with this id."},
			Produces: format.MediaType,
			Handle:   func(c *api.Call) (any, error) { return h.exportPlan(c, format) },
		})
	}
	return routes
}

func (h *handlers) getPlan(c *api.Call) (any, error) {
	return h.lookup.FindPlan(c.Context(), c.Key)
}

func (h *handlers) exportPlan(c *api.Call, format export.Format) (api.File, error) {
	ctx := c.Context()
	options := export.Options{Driver: c.Query().Get("driver")}
	if options.Driver == "" && c.Query().Has("driver") {
		return api.File{}, api.Refuse(http.StatusBadRequest, "driver is empty; leave it out for the whole plan")
	}
	if h.atlas != nil { // a nil atlas would pass straight lines off as roads
		options.Road = h.atlas.Shape
	}
	plan, err := h.lookup.FindPlan(ctx, c.Key)
	if err != nil {
		return api.File{}, err
	}
	d, _, err := h.lookup.FindDay(ctx, c.Key)
	if err != nil {
		return api.File{}, err
	}
	err = h.lookup.Days.ReadDay(ctx, c.Key, func(log *ledger.Day) error {
		outOfDate := plan.Revision < log.Revision
		options.Heading = export.Published(plan.Network, plan.Version, plan.Final, outOfDate)
		return nil
	})
	if err != nil {
		return api.File{}, err
	}

	data, err := format.Render(ctx, d, &plan.Plan, options)
	if errors.Is(err, export.ErrNoDriver) {
		return api.File{}, api.Refuse(http.StatusNotFound, "%v", err)
	}
	file := api.File{ContentType: format.MediaType, Data: data}
	if strings.HasPrefix(format.MediaType, "text/") {
		file.ContentType += "; charset=utf-8"
	}
	if !format.Page {
		file.Name = exportName(c.Key, plan.Version, options.Driver) + "." + format.Name
	}
	return file, err
}

// exportName is the name under which an export is saved, without its extension.
func exportName(key ledger.Key, version uint64, driver string) string {
	name := fmt.Sprintf("plan-%s-%s-v%d", broker.Escape(key.Network), key.Date, version)
	if driver != "" {
		name += "-" + broker.Escape(driver)
	}
	return name
}
