package reads

import (
	"net/http"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/osrm/osrmtest"
	"github.com/labroute/labroute/services/internal/adapter/roads"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestTheRoadThroughSites(t *testing.T) {
	s := rig.StartNATS(t).Store()
	admin := apitest.Serve(t, s, Routes(apitest.Lookup(s), nil))
	server := osrmtest.Start(t)
	network := rig.Network(0, 1)
	network.Sites = append(network.Sites, day.Site{ID: "a,b", Lon: new(-2.0), Lat: new(53.0)},
		day.Site{ID: "c", Lon: new(-3.0), Lat: new(54.0)})
	apitest.PutNetwork(t, s, "n", network)
	road := func(query string) rig.Answer { return admin.Call("GET", networkPath+"/road?"+query, nil) }
	road("sites=L,c").Is(http.StatusOK, `[[-2.23,53.46],[-3,54]],"source":"straight"`, "no OSRM")
	road("sites=L&sites=L").Is(http.StatusOK, `[[-2.23,53.46],[-2.23,53.46]]`)
	road("sites=L").Is(http.StatusBadRequest, "2 to 500")
	road("sites=L&sites=x").Is(http.StatusBadRequest, `sites[1]`)

	osrm := config.OSRM{
		URL:           server.URL,
		Profile:       "driving",
		TableSize:     100,
		SnapMetres:    500,
		TrafficFactor: 1,
		Timeout:       time.Hour,
		MaxAge:        time.Hour,
		Wait:          rig.Patience,
	}
	atlas := roads.New(roads.Options{OSRM: osrm, Cache: s.RoadCache, Logger: rig.Logger(t), Now: time.Now})
	admin = apitest.Serve(t, s, Routes(apitest.Lookup(s), atlas))
	road("sites=L&sites=a,b").
		Is(http.StatusOK, `{"type":"LineString","coordinates":[[-2.23,53.46],[-2,53.46],[-2,53]],"source":"osrm"}`)
	server.Set(func(s *osrmtest.State) { s.Failures = []int{403} })
	road("sites=L&sites=a,b&sites=c").Is(http.StatusOK, `"osrm+straight"`, "1 of 2 legs", "403")

	network.Sites = []day.Site{{ID: "L"}}
	network.Travel = &day.Travel{Minutes: day.Matrix{{0}}}
	apitest.PutNetwork(t, s, "n", network)
	road("sites=L,L").Is(http.StatusBadRequest, "no coordinates")
}
