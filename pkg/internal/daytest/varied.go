package daytest

import (
	"fmt"
	"math/rand/v2"

	"github.com/labroute/labroute/pkg/day"
)

// Features is a set of the rules that [Random] leaves out.
type Features uint

// The features.
const (
	Labs Features = 1 << iota
	FixedCosts
	DrivingPrice
	Abilities
	Capacity
	Ends
	Hours
	Breaks
	WaitingPrice
	featureCount = iota
)

// Mixed returns about half of the features, the same for the same seed.
func Mixed(seed uint64) Features {
	return Features(rand.New(rand.NewPCG(seed, 7)).UintN(1 << featureCount))
}

// AloneOrMixed returns each feature alone in turn, and then a mixture for as
// many seeds again.
func AloneOrMixed(seed uint64) Features {
	if turn := seed % (2 * featureCount); turn < featureCount {
		return 1 << turn
	}
	return Mixed(seed)
}

// Varied is [Random] with features added, each at a strength where it binds.
func Varied(seed uint64, requests int, features Features) *day.Day {
	g := newGenerator(seed, requests)
	if features&Breaks != 0 && g.chance(0.5) {
		g.shareSites()
	}
	// These are in the order of the features' bits.
	adders := [featureCount]func(){
		g.addLabs,
		g.addFixedCosts,
		g.addDrivingPrice,
		g.addAbilities,
		g.addCapacity,
		g.addEnds,
		g.addHours,
		g.addBreaks,
		g.addWaitingPrice,
	}
	for f, add := range adders {
		if features>>f&1 != 0 {
			add()
		}
	}
	return g.day
}

func (g *generator) anySite() string { return g.day.Sites[g.rng.IntN(len(g.day.Sites))].ID }

func (g *generator) eachDriver(share float64, change func(*day.Driver)) {
	for i := range g.day.Drivers {
		if g.chance(share) {
			change(&g.day.Drivers[i])
		}
	}
}

func (g *generator) eachRequest(share float64, change func(*day.Request)) {
	for i := range g.day.Requests {
		if g.chance(share) {
			change(&g.day.Requests[i])
		}
	}
}

func (g *generator) addLabs() {
	for n := range pick(g, 1, 1, 2) {
		lab := day.Lab{ID: fmt.Sprint("lab", n+2), Site: g.anySite(), UnloadMinutes: pick(g, 0, g.minutes(1, 15))}
		if g.chance(0.3) {
			lab.Opens = day.Minutes(g.firstReady + g.minutes(0, 0.5*g.spread+40))
		}
		if g.chance(0.3) {
			lab.Closes = day.Minutes(g.firstReady + g.minutes(0.5*g.spread+45, g.spread+100))
		}
		g.day.Labs = append(g.day.Labs, lab)
	}
	anyLab := func() string { return g.day.Labs[g.rng.IntN(len(g.day.Labs))].ID }
	g.eachDriver(0.6, func(d *day.Driver) { d.Lab = anyLab() })
	g.eachRequest(g.randomShare(0.7), func(q *day.Request) {
		labs := []string{anyLab(), anyLab()}
		q.Labs = day.ListOf(labs[:1+g.rng.IntN(2)]...)
	})
}

func (g *generator) addFixedCosts() {
	cost := pick(g, 10.0, 60, 300)
	g.eachDriver(0.8, func(d *day.Driver) { d.FixedCostMinutes = cost * pick(g, 1.0, 1, 0.5) })
}

func (g *generator) addDrivingPrice() { g.day.DrivingPrice = pick(g, 0.2, 1, 4) }

func (g *generator) addAbilities() {
	some := func() day.List[string] {
		return day.ListOf(pick(g, []string{"frozen"}, []string{"blood"}, []string{"blood", "frozen"})...)
	}
	g.eachDriver(0.7, func(d *day.Driver) { d.Abilities = some() })
	g.eachRequest(0.4, func(q *day.Request) { q.Needs = some() })
}

func (g *generator) addCapacity() {
	g.eachDriver(0.8, func(d *day.Driver) { d.Capacity = new(pick(g, 1.0, 2, 2, 3)) })
	g.eachRequest(0.4, func(q *day.Request) { q.Size = pick(g, 0.5, 2, 3) })
}

func (g *generator) addEnds() {
	g.eachDriver(0.6, func(d *day.Driver) { d.Start = g.anySite() })
	g.eachDriver(0.6, func(d *day.Driver) { d.End = g.anySite() })
}

// windows returns two windows. The first opens at from, and closes soon after gap.
func (g *generator) windows(from, gap float64) day.List[[2]day.Time] {
	closes := max(from, gap) + g.minutes(0, 30)
	opens := closes + g.minutes(10, 60)
	return day.ListOf(
		[2]day.Time{day.Minutes(from), day.Minutes(closes)},
		[2]day.Time{day.Minutes(opens), day.Minutes(opens + g.minutes(20, g.spread+150))},
	)
}

func (g *generator) addHours() {
	for i := range g.day.Sites {
		if g.chance(0.6) {
			site := &g.day.Sites[i]
			site.Hours = g.windows(g.firstReady+g.minutes(0, 20), g.firstReady+g.minutes(0, g.spread))
			site.Lockbox = g.chance(0.25)
		}
	}
	clock, _ := g.day.Clock() // the day is valid
	g.eachRequest(0.3, func(q *day.Request) { q.Windows = g.windows(clock.Minutes(q.Ready, 0), 0) })
	g.eachRequest(0.3, func(q *day.Request) { q.NoLockbox = true })
}

// shareSites moves some requests to the site of the one before, and makes them
// ready a little after it, so that a break may fall between the two.
func (g *generator) shareSites() {
	clock, _ := g.day.Clock() // the day is valid
	for i := 1; i < len(g.day.Requests); i++ {
		if g.chance(0.4) {
			continue
		}
		before := &g.day.Requests[i-1]
		q := &g.day.Requests[i]
		ready := clock.Minutes(before.Ready, 0) + g.minutes(0, 60)
		delay := ready - clock.Minutes(q.Ready, 0)
		q.Site = before.Site
		q.Ready = day.Minutes(ready)
		for _, limit := range []*day.Time{&q.Due, &q.DeliverBy} {
			if !limit.IsZero() {
				*limit = day.Minutes(max(ready, clock.Minutes(*limit, 0)+delay))
			}
		}
	}
}

// addBreaks opens half of the windows about when a request is ready, which puts
// the break in the middle of a trip.
func (g *generator) addBreaks() {
	clock, _ := g.day.Clock() // the day is valid
	g.eachDriver(0.9, func(d *day.Driver) {
		minutes := g.minutes(10, 40)
		from := g.firstReady + g.minutes(0, 0.6*g.spread+30)
		room := g.minutes(1, 50)
		if len(g.day.Requests) > 0 && g.chance(0.5) {
			from = clock.Minutes(pick(g, g.day.Requests...).Ready, 0) + g.minutes(0, 15)
			room = g.minutes(1, 20)
		}
		window := [2]day.Time{day.Minutes(from), day.Minutes(from + minutes + room)}
		d.Break = day.Break{Minutes: minutes, Window: window}
	})
}

func (g *generator) addWaitingPrice() { g.day.WaitingPrice = new(pick(g, 0, 0, 0.5, 2, 3)) }
