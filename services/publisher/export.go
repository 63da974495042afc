package publisher

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/render/export"
	"github.com/labroute/labroute/services/internal/store"
)

func (s *Service) exportRoutes() (routes []api.Route) {
	for _, format := range export.Formats {
		routes = append(routes, api.Route{
			Method: http.MethodGet, Path: api.DayPath + "/plan." + format.Name, Name: "export-plan-" + format.Name,
			Summary:  "Export a day's newest plan: " + format.About,
			Query:    map[string]string{"driver": "Keep only the tour of the driver with this id."},
			Produces: format.MediaType,
			Handle:   func(c *api.Call) (any, error) { return s.exportPlan(c, format, export.Options{Road: s.road}) },
		})
	}
	return routes
}

// exportPlan fills in o's heading and driver.
func (s *Service) exportPlan(c *api.Call, format export.Format, o export.Options) (api.File, error) {
	ctx := c.Context()
	o.Driver = c.Query().Get("driver")
	if o.Driver == "" && c.Query().Has("driver") {
		return api.File{}, api.Refuse(http.StatusBadRequest, "driver is empty; leave it out for the whole plan")
	}
	plan, err := s.plan(ctx, c.Key)
	if err != nil {
		return api.File{}, err
	}
	d, _, err := api.FindDay(ctx, s.store, c.Key)
	if err != nil {
		return api.File{}, err
	}
	err = s.store.ReadDay(ctx, c.Key, func(log *ledger.Day) error {
		o.Heading = export.Published(plan.Network, plan.Version, plan.Final, plan.Revision < log.Revision)
		return nil
	})
	if err != nil {
		return api.File{}, err
	}

	file := api.File{ContentType: format.MediaType}
	if file.Data, err = format.Render(ctx, d, &plan.Plan, o); errors.Is(err, export.ErrNoDriver) {
		return api.File{}, api.Refuse(http.StatusNotFound, "%v", err)
	}
	if strings.HasPrefix(format.MediaType, "text/") {
		file.ContentType += "; charset=utf-8"
	}
	if !format.Page {
		name := fmt.Sprintf("plan-%s-%s-v%d", store.Encode(plan.Network), c.Key.Date, plan.Version)
		if o.Driver != "" {
			name += "-" + store.Encode(o.Driver)
		}
		file.Name = name + "." + format.Name
	}
	return file, err
}
