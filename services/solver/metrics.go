package solver

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// metrics holds what the service tells Prometheus.
type metrics struct {
	solves      *prometheus.CounterVec
	seconds     prometheus.Histogram
	plans       prometheus.Counter
	shortened   prometheus.Counter
	warmStarts  *prometheus.CounterVec
	cacheErrors prometheus.Counter
}

func newMetrics(registerer prometheus.Registerer) metrics {
	factory := promauto.With(registerer)
	return metrics{
		solves: factory.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_solves_total",
			Help: "Solves, by outcome: final, superseded, stopped or failed.",
		}, []string{"outcome"}),
		seconds: factory.NewHistogram(prometheus.HistogramOpts{
			Name:    "labroute_solve_duration_seconds",
			Help:    "Length of solves.",
			Buckets: prometheus.ExponentialBuckets(0.01, 3, 11),
		}),
		plans: factory.NewCounter(prometheus.CounterOpts{
			Name: "labroute_plans_published_total",
			Help: "Plan versions published.",
		}),
		warmStarts: factory.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_warm_starts_total",
			Help: "Solves, by the source of their warm start: redis, stream or none.",
		}, []string{"source"}),
		shortened: factory.NewCounter(prometheus.CounterOpts{
			Name: "labroute_solves_shortened_total",
			Help: "Solves given less than the time limit, because many days waited.",
		}),
		cacheErrors: factory.NewCounter(prometheus.CounterOpts{
			Name: "labroute_redis_errors_total",
			Help: "Calls to Redis that failed.",
		}),
	}
}
