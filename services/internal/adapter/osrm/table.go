package osrm

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
)

const (
	// maxURL keeps a call within the 8 KiB that proxies commonly allow.
	maxURL = 8000
	// bytesPerPoint is the longest coordinate and its index: "-179.123456,-89.123456;" and "123;".
	bytesPerPoint = 27
)

// Area is every pair from one of From to one of To.
type Area struct{ From, To []Point }

// Page is the server's answer for an area.
type Page struct {
	Area
	// Seconds has a row for each of From. +Inf means no road.
	Seconds [][]float64
	// Snaps says how many metres each point lies from its road. It is +Inf for a
	// point that the server puts on no road, whose Seconds are all +Inf. A point
	// that is paired only with such points is left out.
	Snaps map[Point]float64
}

// Table fetches areas in pages that the server allows, and hands each to keep,
// one at a time and in any order. It stops at the first page that fails.
func (c *Client) Table(ctx context.Context, areas []Area, keep func(Page)) error {
	t := &tableFetch{Client: c, keep: keep, unroutable: map[Point]bool{}}
	group, calls := errgroup.WithContext(ctx)
	group.SetLimit(Parallel)
	for _, area := range areas {
		if len(area.From) == 0 || len(area.To) == 0 {
			continue
		}
		rows, columns := c.pageSize(area)
		for from := range slices.Chunk(area.From, rows) {
			for to := range slices.Chunk(area.To, columns) {
				group.Go(func() error { return t.page(calls, Area{from, to}) })
			}
		}
	}
	return group.Wait()
}

// pageSize returns the largest page of an area that fits both the server's
// table and a URL. A thin area gets long, thin pages.
func (c *Client) pageSize(area Area) (rows, columns int) {
	points := max(2, (maxURL-len(c.address("table", nil, "sources=&destinations=")))/bytesPerPoint)
	cells := c.options.TableSize * c.options.TableSize
	columns = min(len(area.To), c.options.TableSize, points/2)
	rows = min(len(area.From), cells/columns, points-columns)
	return rows, min(len(area.To), cells/rows, points-rows)
}

// tableFetch is one call of [Client.Table].
type tableFetch struct {
	*Client
	mu   sync.Mutex
	keep func(Page)
	// unroutable holds the points that the server puts on no road.
	unroutable map[Point]bool
}

func (t *tableFetch) page(ctx context.Context, area Area) error {
	if ctx.Err() != nil {
		return errTimeout
	}
	cells := int64(len(area.From) * len(area.To))
	if refused := t.refusedCells.Load(); refused > 0 && cells >= refused {
		return t.pageInHalves(ctx, area)
	}
	asked := t.withoutUnroutable(area)
	page, err := t.ask(ctx, asked)
	if codeOf(err) == "NoSegment" {
		// One point that is on no road fails the whole table, and not every release says which.
		err = t.findUnroutable(ctx, slices.Concat(asked.From, asked.To))
		if err == nil {
			page, err = t.ask(ctx, t.withoutUnroutable(area))
		}
	}
	if codeOf(err) == "TooBig" && cells > 1 {
		if refused := t.refusedCells.Load(); refused == 0 || cells < refused {
			t.refusedCells.Store(cells)
		}
		return t.pageInHalves(ctx, area)
	}
	if err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.keep(page.widen(area, t.unroutable))
	return nil
}

func (t *tableFetch) pageInHalves(ctx context.Context, area Area) error {
	first, second := area, area
	if rows, columns := len(area.From), len(area.To); rows > columns {
		first.From = area.From[:rows/2]
		second.From = area.From[rows/2:]
	} else {
		first.To = area.To[:columns/2]
		second.To = area.To[columns/2:]
	}
	if err := t.page(ctx, first); err != nil {
		return err
	}
	return t.page(ctx, second)
}

func (t *tableFetch) withoutUnroutable(area Area) Area {
	t.mu.Lock()
	defer t.mu.Unlock()
	isUnroutable := func(p Point) bool { return t.unroutable[p] }
	return Area{
		From: slices.DeleteFunc(slices.Clone(area.From), isUnroutable),
		To:   slices.DeleteFunc(slices.Clone(area.To), isUnroutable),
	}
}

// findUnroutable notes which of the points the server puts on no road, by halving.
func (t *tableFetch) findUnroutable(ctx context.Context, points []Point) error {
	_, err := t.ask(ctx, Area{points[:1], points[min(1, len(points)-1):]})
	switch {
	case codeOf(err) != "NoSegment":
		return err
	case len(points) == 1:
		t.mu.Lock()
		defer t.mu.Unlock()
		t.unroutable[points[0]] = true
		return nil
	}
	if err := t.findUnroutable(ctx, points[:len(points)/2]); err != nil {
		return err
	}
	return t.findUnroutable(ctx, points[len(points)/2:])
}

// widen returns the page of a whole area, given p, which lacks the area's
// unroutable points.
func (p Page) widen(area Area, unroutable map[Point]bool) Page {
	wide := Page{Area: area, Snaps: p.Snaps}
	for _, point := range slices.Concat(area.From, area.To) {
		if unroutable[point] {
			wide.Snaps[point] = math.Inf(1)
		}
	}
	columns := make([]int, len(area.To))
	for j, to := range area.To {
		columns[j] = slices.Index(p.To, to)
	}
	for _, from := range area.From {
		row := make([]float64, len(area.To))
		i := slices.Index(p.From, from)
		for j, column := range columns {
			row[j] = math.Inf(1)
			if i >= 0 && column >= 0 {
				row[j] = p.Seconds[i][column]
			}
		}
		wide.Seconds = append(wide.Seconds, row)
	}
	return wide
}

// ask makes one call.
func (c *Client) ask(ctx context.Context, area Area) (Page, error) {
	page := Page{Area: area, Snaps: map[Point]float64{}}
	rows := len(area.From)
	columns := len(area.To)
	if rows == 0 || columns == 0 {
		return page, nil
	}
	points := area.From
	query := ""
	if rows == 1 || !slices.Equal(area.From, area.To) { // a call needs two points
		points = slices.Concat(area.From, area.To)
		query = "sources=" + indices(0, rows) + "&destinations=" + indices(rows, columns)
	}
	var answer struct {
		Durations    [][]*float64 `json:"durations"`
		Sources      []waypoint   `json:"sources"`
		Destinations []waypoint   `json:"destinations"`
	}
	if err := c.get(ctx, c.address("table", points, query), &answer); err != nil {
		return page, err
	}
	if len(answer.Durations) != rows || len(answer.Sources) != rows || len(answer.Destinations) != columns {
		return page, errShape
	}
	for i, durations := range answer.Durations {
		if len(durations) != columns {
			return page, errShape
		}
		row := make([]float64, columns)
		for j, seconds := range durations {
			row[j] = math.Inf(1)
			if seconds != nil {
				row[j] = *seconds
			}
			if row[j] < 0 {
				return page, errors.New("OSRM's table holds a negative time")
			}
		}
		page.Seconds = append(page.Seconds, row)
		page.Snaps[area.From[i]] = answer.Sources[i].metresFrom(area.From[i])
	}
	for j, to := range area.To {
		page.Snaps[to] = answer.Destinations[j].metresFrom(to)
	}
	return page, nil
}

var errShape = errors.New("OSRM's table is not of the size asked for")

func indices(first, n int) string {
	list := make([]string, n)
	for i := range list {
		list[i] = strconv.Itoa(first + i)
	}
	return strings.Join(list, ";")
}
