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

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/health"
	"github.com/labroute/labroute/services/internal/store/networks"
)

const (
	// surveyValidFor is how long one reading of the store serves all scrapes.
	surveyValidFor = 10 * time.Second
	// surveyTimeout is within Prometheus's default limit for a scrape.
	surveyTimeout = 8 * time.Second
)

var (
	surveyOKDesc    = newDesc("labroute_survey_ok", "1 if the store's state could be read whole.")
	readyDesc       = newDesc("labroute_store_ready", "1 if the store answers and takes writes.")
	streamBytesDesc = newDesc("labroute_stream_bytes", "Size of each stream.", "stream")
	queueLengthDesc = newDesc("labroute_queue_messages", "Messages that wait or are in hand.", "queue")
	networksDesc    = newDesc("labroute_networks", "Networks stored.")
	parkedDesc      = newDesc("labroute_parked_messages", "Messages that always failed, and wait for an operator.")

	queueAgeDesc = newDesc("labroute_queue_age_seconds",
		"Age of the oldest message that waits or is in hand.", "queue")
	unassignedDesc = newDesc("labroute_unassigned_requests",
		"Requests that a day's newest plan leaves out.", "network", "day")
	overdueDesc = newDesc("labroute_plan_overdue_seconds",
		"Time since the cut-off of a day that should have a plan and has none, or 0.", "network", "day")
)

func newDesc(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, labels, nil)
}

// Networks lists the networks, and tells when their days are due.
type Networks interface {
	ListNetworks(ctx context.Context) (map[string]uint64, error)
	NetworkOutline(ctx context.Context, id string) (networks.Outline, error)
}

// Days tells whether a day has been written to.
type Days interface {
	LastWritten(ctx context.Context, key ledger.Key) (time.Time, error)
}

// Plans tells what a day's newest plan leaves out.
type Plans interface {
	CountUnassigned(ctx context.Context, key ledger.Key) (count int, hasPlan bool, err error)
}

// Parked counts the parked messages.
type Parked interface {
	ParkedCount(ctx context.Context) (int, error)
}

// Collector is a [prometheus.Collector]. Every exported field is required.
type Collector struct {
	Health   *health.Checker
	Networks Networks
	Days     Days
	Plans    Plans
	Parked   Parked
	Logger   *slog.Logger
	Now      func() time.Time
	// ByNetwork puts networks' ids in labels. Without it, all networks make one
	// series, whose label is empty.
	ByNetwork bool

	mu       sync.Mutex
	surveyed time.Time
	metrics  []prometheus.Metric
}

// Describe implements [prometheus.Collector].
func (*Collector) Describe(out chan<- *prometheus.Desc) {
	all := []*prometheus.Desc{
		surveyOKDesc, readyDesc, streamBytesDesc, queueLengthDesc, queueAgeDesc,
		parkedDesc, networksDesc, unassignedDesc, overdueDesc,
	}
	for _, desc := range all {
		out <- desc
	}
}

// Collect implements [prometheus.Collector]. What cannot be read is left out, and
// never given as 0.
func (c *Collector) Collect(out chan<- prometheus.Metric) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.Now().Sub(c.surveyed) >= surveyValidFor {
		c.metrics = nil
		err := c.survey()
		c.gauge(surveyOKDesc, oneIf(err == nil))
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
	c.gauge(readyDesc, oneIf(c.Health.Ready(ctx) == nil))
	now := c.Now()
	return errors.Join(c.surveyQueues(ctx, now), c.surveyDays(ctx, now))
}

func (c *Collector) surveyQueues(ctx context.Context, now time.Time) error {
	loads, err := c.Health.Loads(ctx)
	if err != nil {
		return err
	}
	for _, load := range loads {
		c.gauge(streamBytesDesc, float64(load.Bytes), load.Name)
		if !load.IsQueue {
			continue
		}
		var age time.Duration
		if !load.Oldest.IsZero() {
			age = max(0, now.Sub(load.Oldest))
		}
		c.gauge(queueLengthDesc, float64(load.Pending), load.Name)
		c.gauge(queueAgeDesc, age.Seconds(), load.Name)
	}
	count, err := c.Parked.ParkedCount(ctx)
	if err == nil {
		c.gauge(parkedDesc, float64(count))
	}
	return err
}

func (c *Collector) surveyDays(ctx context.Context, now time.Time) error {
	statuses, err := c.readNetworks(ctx, now)
	if err == nil {
		c.gauge(networksDesc, float64(len(statuses)))
	} else if len(statuses) == 0 {
		return err
	}
	if !c.ByNetwork {
		var total networkStatus
		for _, status := range statuses {
			total.add(status)
		}
		statuses = map[string]networkStatus{"": total}
	}
	for id, status := range statuses {
		for i, label := range dayLabels {
			c.gauge(unassignedDesc, float64(status[i].unassigned), id, label)
			c.gauge(overdueDesc, status[i].overdue.Seconds(), id, label)
		}
	}
	return err
}

func (c *Collector) gauge(desc *prometheus.Desc, value float64, labels ...string) {
	// Only a label that is not UTF-8 fails, and every stored id is UTF-8.
	if metric, err := prometheus.NewConstMetric(desc, prometheus.GaugeValue, value, labels...); err == nil {
		c.metrics = append(c.metrics, metric)
	}
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
