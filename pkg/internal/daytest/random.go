package daytest

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/labroute/labroute/pkg/day"
)

// Random returns a valid day with the given number of requests, the same for
// the same arguments. Each rule of the day file is switched on or off at
// random, at a strength where it binds. It suits 0 to 40 requests. Up to 11
// requests there are at most three drivers.
//
// The day has a travel matrix, and its times are numbers of minutes.
func Random(seed uint64, requests int) *day.Day { return newGenerator(seed, requests).day }

func newGenerator(seed uint64, requests int) *generator {
	g := &generator{rng: rand.New(rand.NewPCG(seed, uint64(requests))), day: &day.Day{Date: "2026-01-05"}}
	g.timeStep = pick(g, 0.0, 0, 1, 5)
	g.firstReady = pick(g, 0.0, 480)
	g.spread = pick(g, 0.0, 60, 150, 300) * max(1, float64(requests)/15)
	g.addSites(requests)
	g.addTravel()
	g.addLab()
	g.addDrivers(requests)
	g.addRequests(requests)
	return g
}

type generator struct {
	rng *rand.Rand
	day *day.Day
	// timeStep is what every time is a multiple of. A step of 5 makes many ties. At 0,
	// times are not rounded.
	timeStep float64
	// Requests become ready from firstReady to firstReady+spread.
	firstReady, spread float64
	lab                int // the lab's position among the sites
}

func pick[T any](g *generator, choices ...T) T { return choices[g.rng.IntN(len(choices))] }

func (g *generator) chance(p float64) bool { return g.rng.Float64() < p }

// randomShare switches a rule on with probability p, and returns the share of items
// that it then applies to.
func (g *generator) randomShare(p float64) float64 {
	if g.chance(p) {
		return pick(g, 0.4, 0.7, 1)
	}
	return 0
}

// round rounds up, which keeps the triangle inequality.
func (g *generator) round(minutes float64) float64 {
	if g.timeStep == 0 {
		return minutes
	}
	return math.Ceil(minutes/g.timeStep) * g.timeStep
}

func (g *generator) minutes(least, most float64) float64 {
	return g.round(least + g.rng.Float64()*(most-least))
}

func (g *generator) addSites(requests int) {
	clinics := requests
	if g.chance(0.4) { // several requests at one site
		clinics = requests / pick(g, 2, 2, 3)
	}
	serviced := g.randomShare(0.45)
	for i := range max(1, clinics) + 1 {
		site := day.Site{ID: fmt.Sprintf("s%d", i)}
		if g.chance(serviced) {
			site.ServiceMinutes = g.minutes(1, 12)
		}
		g.day.Sites = append(g.day.Sites, site)
	}
	if g.chance(0.3) {
		g.lab = g.rng.IntN(len(g.day.Sites))
	}
}

func (g *generator) addTravel() {
	type point struct{ x, y, height float64 }
	points := make([]point, len(g.day.Sites))
	colocated := g.randomShare(0.25) / 2
	hilly := g.chance(0.35)
	for i := range points {
		points[i] = point{x: 40 * g.rng.Float64(), y: 40 * g.rng.Float64()}
		if hilly { // asymmetric, but still metric
			points[i].height = 15 * g.rng.Float64()
		}
		if i > 0 && g.chance(colocated) {
			points[i] = points[g.rng.IntN(i)]
		}
	}
	warped := g.randomShare(0.3) / 2
	missing := g.randomShare(0.2) / 3
	slowDiagonal := g.randomShare(0.3)
	nullDiagonal := g.randomShare(0.2)
	const noSite = -1
	cutOff := noSite // a site with no road out
	if g.chance(0.05) {
		cutOff = g.rng.IntN(len(points))
	}
	m := make(day.Matrix, len(points))
	for i, a := range points {
		m[i] = make([]float64, len(points))
		for j, b := range points {
			minutes := math.Hypot(a.x-b.x, a.y-b.y) + max(0, b.height-a.height)
			switch {
			case i == j && g.chance(nullDiagonal), i != j && g.chance(missing), i == cutOff && i != g.lab:
				minutes = math.Inf(1)
			case i == j && g.chance(slowDiagonal):
				minutes = g.minutes(1, 15)
			case g.chance(warped):
				minutes *= pick(g, 0, 0.2, 0.2, 3, 3, 5)
			}
			m[i][j] = g.round(minutes)
		}
	}
	g.day.Travel = &day.Travel{Minutes: m}
}

func (g *generator) addLab() {
	lab := day.Lab{ID: "lab", Site: g.day.Sites[g.lab].ID}
	if g.chance(0.35) {
		lab.UnloadMinutes = g.minutes(1, 15)
	}
	if g.chance(0.3) {
		lab.Closes = day.Minutes(g.firstReady + g.minutes(0.7*g.spread+45, 0.9*g.spread+100))
	}
	g.day.Labs = []day.Lab{lab}
}

func (g *generator) addDrivers(requests int) {
	count := 1 + g.rng.IntN(max(3, requests/3))
	switch {
	case g.chance(0.02):
		count = 0
	case g.chance(0.15): // too few
		count = 1 + requests/20
	}
	hours := g.randomShare(0.4)
	shifts := g.randomShare(0.45)
	alike := g.chance(0.35)
	g.day.Drivers = make([]day.Driver, count)
	for i := range g.day.Drivers {
		driver := &g.day.Drivers[i]
		if g.chance(hours) {
			from := max(0, g.firstReady+g.minutes(-40, 0.6*g.spread+10))
			driver.Available[0] = day.Minutes(from)
			if g.chance(0.8) {
				driver.Available[1] = day.Minutes(from + g.minutes(60, g.spread+160))
			}
		}
		if g.chance(shifts) { // often shorter than the spread, which forces a late start
			driver.MaxShiftMinutes = new(g.minutes(0.25*g.spread+35, 0.7*g.spread+85))
		}
		if i > 0 && alike {
			*driver = g.day.Drivers[0]
		}
		driver.ID = fmt.Sprintf("d%d", i+1)
	}
}

func (g *generator) addRequests(count int) {
	windows := g.randomShare(0.6)
	deadlines := g.randomShare(0.4)
	prioritised := g.randomShare(0.5)
	width := pick(g, 25.0, 70, 160)
	atLab := g.randomShare(0.25) / 3
	sites := g.day.Sites
	for i := range count {
		site := (g.lab + 1 + i) % len(sites)
		if i >= len(sites)-1 {
			site = (g.lab + 1 + g.rng.IntN(len(sites)-1)) % len(sites)
		}
		if g.chance(atLab) {
			site = g.lab
		}
		ready := g.firstReady + g.minutes(0, g.spread)
		q := day.Request{ID: fmt.Sprintf("r%d", i+1), Site: sites[site].ID, Ready: day.Minutes(ready)}
		if g.chance(windows) {
			q.Due = day.Minutes(ready + g.minutes(0, width+max(0, 30-ready)))
			if g.chance(0.05) {
				q.Due = q.Ready
			}
		}
		if g.chance(deadlines) {
			q.DeliverBy = day.Minutes(ready + g.minutes(20, 130))
		}
		if g.chance(prioritised) {
			q.Priority = pick(g, day.Routine, day.Urgent, day.Stat)
		}
		g.day.Requests = append(g.day.Requests, q)
	}
	if prioritised > 0 && g.chance(0.15) {
		g.day.Weights = map[day.Priority]int{day.Routine: 2, day.Urgent: 4, day.Stat: pick(g, 5, 100)}
	}
}
