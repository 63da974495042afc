package osrmtest

import (
	"math"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxRoutePoints is OSRM's default --max-viaroute-size.
const maxRoutePoints = 500

type object = map[string]any

var (
	pathPattern  = regexp.MustCompile(`^/([a-z]+)/v(\d+)/[a-zA-Z0-9]+/(.+)$`)
	pointPattern = regexp.MustCompile(`^(-?\d+(?:\.\d+)?),(-?\d+(?:\.\d+)?)$`)
	// options holds those of each service that the stand-in knows.
	options = map[string]*regexp.Regexp{
		"table": regexp.MustCompile(`^(sources|destinations)=(all|\d+(;\d+)*)$`),
		"route": regexp.MustCompile(`^(overview=full|geometries=geojson)$`),
	}
)

func refuse(code, message string) object { return object{"code": code, "message": message} }

func (s *Server) answer(u *url.URL) object {
	path := pathPattern.FindStringSubmatch(u.Path)
	switch {
	case path == nil:
		return refuse("InvalidUrl", "the path is malformed")
	case options[path[1]] == nil:
		return refuse("InvalidService", "there is no such service")
	case path[2] != "1":
		return refuse("InvalidVersion", "there is no such version")
	}
	query := map[string]string{}
	for option := range strings.FieldsFuncSeq(u.RawQuery, func(r rune) bool { return r == '&' }) {
		if !options[path[1]].MatchString(option) {
			return refuse("InvalidQuery", "an option is malformed")
		}
		name, value, _ := strings.Cut(option, "=")
		query[name] = value
	}
	var points []Point
	for text := range strings.SplitSeq(path[3], ";") {
		match := pointPattern.FindStringSubmatch(text)
		if match == nil {
			return refuse("InvalidQuery", "a coordinate is malformed")
		}
		lon, _ := strconv.ParseFloat(match[1], 64) // the pattern admits only numbers
		lat, _ := strconv.ParseFloat(match[2], 64)
		if math.Abs(lon) > 180 || math.Abs(lat) > 90 {
			return refuse("InvalidValue", "a coordinate is out of range")
		}
		points = append(points, Point{lon, lat})
	}
	switch {
	case len(points) < 2:
		return refuse("InvalidOptions", "a call needs two coordinates")
	case slices.ContainsFunc(points, func(p Point) bool { return math.IsInf(s.state.Snaps[p], 1) }):
		return refuse("NoSegment", "a coordinate is on no road")
	case path[1] == "table":
		return s.table(points, query)
	}
	return s.route(points, query)
}

func (s *Server) table(points []Point, query map[string]string) object {
	sources := pick(points, query["sources"])
	destinations := pick(points, query["destinations"])
	cells := len(sources) * len(destinations)
	switch {
	case cells == 0:
		return refuse("InvalidOptions", "an index is out of range")
	case cells > s.state.TableSize*s.state.TableSize:
		return refuse("TooBig", "the table is too big")
	}
	s.usage.Cells += cells
	durations := make([][]*float64, len(sources))
	for i, from := range sources {
		durations[i] = make([]*float64, len(destinations))
		for j, to := range destinations {
			if from == to {
				durations[i][j] = new(0.0)
			} else if s.joined(from, to) {
				durations[i][j] = new(Seconds(from, to) + s.state.Slowdown)
			}
		}
	}
	return object{
		"code":         "Ok",
		"durations":    durations,
		"sources":      s.waypoints(sources),
		"destinations": s.waypoints(destinations),
	}
}

// pick returns the points that a list of indices names, or nil if one is out of range.
func pick(points []Point, list string) (picked []Point) {
	if list == "" || list == "all" {
		return points
	}
	for text := range strings.SplitSeq(list, ";") {
		i, err := strconv.Atoi(text)
		if err != nil || i >= len(points) {
			return nil
		}
		picked = append(picked, points[i])
	}
	return picked
}

func (s *Server) route(points []Point, query map[string]string) object {
	if len(points) > maxRoutePoints {
		return refuse("TooBig", "the route has too many points")
	}
	line := []Point{points[0]}
	for i, to := range points[1:] {
		if !s.joined(points[i], to) {
			return refuse("NoRoute", "no road joins the points")
		}
		line = append(line, Point{to[0], points[i][1]}, to)
	}
	s.usage.Routes++
	route := object{}
	if query["geometries"] == "geojson" {
		route["geometry"] = object{"type": "LineString", "coordinates": line}
	}
	return object{"code": "Ok", "routes": []object{route}, "waypoints": s.waypoints(points)}
}

func (s *Server) joined(from, to Point) bool {
	return !slices.Contains(s.state.Islands, from) && !slices.Contains(s.state.Islands, to)
}

func (s *Server) waypoints(points []Point) (list []object) {
	for _, p := range points {
		list = append(list, object{"name": "", "location": p, "distance": s.state.Snaps[p]})
	}
	return list
}
