// Package monitor gives Prometheus the state that the services share: queues,
// parked messages, and how each network's next days stand. It reads the store
// only when it is scraped.
package monitor

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/services/internal/store"
)

const (
	// surveyLasts is how long one reading serves, however many scrape.
	surveyLasts = 10 * time.Second
	// surveyTimeout is within Prometheus's default limit for a scrape.
	surveyTimeout = 8 * time.Second
)

var (
	surveyOK      = prometheus.NewDesc("labroute_survey_ok", "1 if the store's state could be read whole.", nil, nil)
	ready         = prometheus.NewDesc("labroute_store_ready", "1 if the store answers and takes writes.", nil, nil)
	streamBytes   = prometheus.NewDesc("labroute_stream_bytes", "Size of each stream.", []string{"stream"}, nil)
	queueMessages = prometheus.NewDesc(
		"labroute_queue_messages",
		"Messages that wait or are in hand.",
		[]string{"queue"},
		nil,
	)
	queueAge = prometheus.NewDesc(
		"labroute_queue_age_seconds",
		"Age of the oldest message that waits or is in hand.",
		[]string{"queue"},
		nil,
	)
	parked = prometheus.NewDesc(
		"labroute_parked_messages",
		"Messages that always failed, and wait for an operator.",
		nil,
		nil,
	)
	networks   = prometheus.NewDesc("labroute_networks", "Networks stored.", nil, nil)
	unassigned = prometheus.NewDesc(
		"labroute_unassigned_requests",
		"Requests that a day's newest plan leaves out.",
		[]string{"network", "day"},
		nil,
	)
	overdue = prometheus.NewDesc(
		"labroute_plan_overdue_seconds",
		"Time since the cut-off of a day that should have a plan and has none, or 0.",
		[]string{"network", "day"},
		nil,
	)
)

// Collector is a [prometheus.Collector]. Every exported field is required.
type Collector struct {
	Store  *store.Store
	Logger *slog.Logger
	Now    func() time.Time
	// ByNetwork puts networks' ids in labels. Without it, all networks make one
	// series, whose label is empty.
	ByNetwork bool

	mu       sync.Mutex
	surveyed time.Time
	metrics  []prometheus.Metric
}

// Describe implements [prometheus.Collector].
func (*Collector) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{surveyOK, ready, streamBytes, queueMessages, queueAge, parked, networks, unassigned, overdue} {
		out <- desc
	}
}

// Collect implements [prometheus.Collector]. What cannot be read is left out, and
// never given as 0.
func (c *Collector) Collect(out chan<- prometheus.Metric) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.Now().Sub(c.surveyed) >= surveyLasts {
		c.metrics = nil
		err := c.survey()
		c.gauge(surveyOK, truth(err == nil))
		if err != nil {
			c.Logger.Warn("some metrics cannot be read from the store", "error", err)
		}
		c.surveyed = c.Now()
	}
	for _, metric := range c.metrics {
		out <- metric
	}
}

func (c *Collector) survey() error {
	ctx, cancel := context.WithTimeout(context.Background(), surveyTimeout)
	defer cancel()
	c.gauge(ready, truth(c.Store.Ready(ctx) == nil))
	now := c.Now()
	return errors.Join(c.surveyQueues(ctx, now), c.surveyDays(ctx, now))
}

func (c *Collector) surveyQueues(ctx context.Context, now time.Time) error {
	loads, err := c.Store.Loads(ctx)
	if err != nil {
		return err
	}
	for _, load := range loads {
		c.gauge(streamBytes, float64(load.Bytes), load.Name)
		if !load.Queue {
			continue
		}
		var age time.Duration
		if !load.Oldest.IsZero() {
			age = max(0, now.Sub(load.Oldest))
		}
		c.gauge(queueMessages, float64(load.Undone), load.Name)
		c.gauge(queueAge, age.Seconds(), load.Name)
	}
	count, err := c.Store.ParkedCount(ctx)
	if err == nil {
		c.gauge(parked, float64(count))
	}
	return err
}

func (c *Collector) surveyDays(ctx context.Context, now time.Time) error {
	standings, err := c.standings(ctx, now)
	if err == nil {
		c.gauge(networks, float64(len(standings)))
	} else if len(standings) == 0 {
		return err
	}
	if !c.ByNetwork {
		var all standing
		for _, s := range standings {
			all.add(s)
		}
		standings = map[string]standing{"": all}
	}
	for id, s := range standings {
		for i, name := range dayNames {
			c.gauge(unassigned, float64(s[i].unassigned), id, name)
			c.gauge(overdue, s[i].overdue.Seconds(), id, name)
		}
	}
	return err
}

func (c *Collector) gauge(desc *prometheus.Desc, value float64, labels ...string) {
	// Only a label that is not UTF-8 fails, and no stored id is such.
	if metric, err := prometheus.NewConstMetric(desc, prometheus.GaugeValue, value, labels...); err == nil {
		c.metrics = append(c.metrics, metric)
	}
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
