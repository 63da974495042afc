package ingest

import (
	"net/http"

	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
)

func (s *Service) getCapabilities(c *api.Call) (any, error) {
	_, err := s.lookup.FindNetwork(c.Context(), c.Key.Network)
	return fhirFile(fhir.Capabilities(s.now())), err
}

func (s *Service) getLocation(c *api.Call) (any, error) { return s.locationFile(c, c.ID) }

func (s *Service) locationFile(c *api.Call, id string) (api.File, error) {
	network, err := s.lookup.FindNetwork(c.Context(), c.Key.Network)
	if err != nil {
		return api.File{}, err
	}
	i, known := network.Given.SiteIndex()[id]
	if !known {
		return api.File{}, api.Refuse(http.StatusNotFound, "the network has no site with this id")
	}
	return fhirFile(fhir.WriteLocation(network.Given.Sites[i])), nil
}

func (s *Service) getTask(c *api.Call) (any, error) {
	if date := c.Query().Get("date"); date != "" {
		if api.CheckKey(ledger.Key{Network: c.Key.Network, Date: date}) != nil {
			return nil, api.Refuse(http.StatusBadRequest, "the query's date must be YYYY-MM-DD")
		}
		return s.taskFile(c, date, c.ID)
	}
	network, err := s.lookup.FindNetwork(c.Context(), c.Key.Network)
	if err != nil {
		return nil, err
	}
	found, err := s.searchDays(c.Context(), c.Key.Network, network, []string{c.ID})
	if err != nil {
		return nil, err
	}
	if len(found[c.ID]) == 0 {
		return nil, api.Refuse(http.StatusNotFound,
			"no recent or coming day has a request with this id; for an earlier one, add ?date=YYYY-MM-DD")
	}
	return s.taskFile(c, found[c.ID][0].date, c.ID)
}

func (s *Service) taskFile(c *api.Call, date, id string) (api.File, error) {
	var file api.File
	key := ledger.Key{Network: c.Key.Network, Date: date}
	err := s.lookup.ReadDay(c.Context(), key, func(log *ledger.Day, network *ledger.Network) error {
		clock := network.Clock(date)
		custody, known := log.Custody(network.Day, clock, id)
		if !known {
			return api.Refuse(http.StatusNotFound, "%s has no request with this id", date)
		}
		file = fhirFile(fhir.WriteTask(custody, clock))
		return nil
	})
	return file, err
}
