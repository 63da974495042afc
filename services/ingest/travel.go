package ingest

import (
	"cmp"
	"fmt"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/roads"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
)

// travelState says where the times of one revision of a network come from.
type travelState struct {
	Revision uint64           `json:"revision" doc:"The network's revision."`
	Source   day.TravelSource `json:"travel_source" doc:"matrix, osrm, osrm+estimate or estimate."`
	Pending  int              `json:"pending_pairs" doc:"Pairs of sites that are estimated until OSRM answers."`
	OffRoad  []ledger.OffRoad `json:"off_road" doc:"Sites too far from a road, whose drives are estimated."`

	Error string `json:"error,omitempty" doc:"Why this process could not fetch the times when it last tried."`
}

func (s *Service) travelOf(id string, network *ledger.Network) *travelState {
	state := &travelState{Revision: network.Revision, Source: day.TravelEstimate, OffRoad: []ledger.OffRoad{}}
	switch {
	case !roads.Applies(network.Given):
		state.Source = cmp.Or(network.Given.Travel.Source, day.TravelMatrix)
		return state
	case network.Roads != nil:
		state.Source = network.Roads.Source
		state.Pending = network.Roads.Missing
		state.OffRoad = append(state.OffRoad, network.Roads.OffRoad...)
	case s.roads.atlas != nil:
		sites := len(network.Day.Sites)
		state.Pending = sites * (sites - 1)
	}
	if failure, ok := s.roads.failures.Load(id); ok {
		state.Error = fmt.Sprint(failure)
	}
	return state
}

func (s *Service) getTravel(c *api.Call) (any, error) {
	network, err := s.lookup.FindNetwork(c.Context(), c.Key.Network)
	if err != nil {
		return nil, err
	}
	return s.travelOf(c.Key.Network, network), nil
}
