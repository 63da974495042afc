package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	logStream       = "LABROUTE_LOG"
	requestsStream  = "LABROUTE_REQUESTS"
	receiptsStream  = "LABROUTE_RECEIPTS"
	instancesStream = "LABROUTE_INSTANCES"
	plansStream     = "LABROUTE_PLANS"
	toursStream     = "LABROUTE_TOURS"
	seenStream      = "LABROUTE_SEEN"
	alertsStream    = "LABROUTE_ALERTS"
	tokensStream    = "LABROUTE_TOKENS"
	triesStream     = "LABROUTE_TRIES"
	parkedStream    = "LABROUTE_PARKED"
	replaysStream   = "LABROUTE_REPLAYS"
	objectsBucket   = "LABROUTE_OBJECTS"
)

// No stream allows direct gets: a replica could answer one with a stale message.
var streamConfigs = []jetstream.StreamConfig{
	{Name: logStream, Subjects: []string{logPrefix + ">"}},
	{Name: requestsStream, Subjects: []string{requestsPrefix + ">"}, Retention: jetstream.WorkQueuePolicy},
	{Name: receiptsStream, Subjects: []string{receiptsPrefix + ">"}, MaxAge: 30 * 24 * time.Hour},
	// One instance to a day: a newer one replaces one that waits, which merges bursts.
	{
		Name:              instancesStream,
		Subjects:          []string{instancesPrefix + ">"},
		Retention:         jetstream.WorkQueuePolicy,
		MaxMsgsPerSubject: 1,
	},
	// Only a day's last plan is read. The others stay so that one whose
	// publisher died halfway through is delivered again.
	{Name: plansStream, Subjects: []string{plansPrefix + ">"}, MaxMsgsPerSubject: 8},
	// Subscribers hear the stream's own copy, so they never see a write that
	// lost its compare-and-set.
	{
		Name: toursStream, Subjects: []string{storedToursPrefix + ">"}, MaxMsgsPerSubject: 1,
		RePublish: &jetstream.RePublish{Source: storedToursPrefix + ">", Destination: toursPrefix + ">"},
	},
	{
		Name: seenStream, Subjects: []string{storedSeenPrefix + ">"}, MaxMsgsPerSubject: 1,
		RePublish: &jetstream.RePublish{Source: storedSeenPrefix + ">", Destination: seenPrefix + ">"},
	},
	{Name: tokensStream, Subjects: []string{tokensPrefix + ">"}, MaxMsgsPerSubject: 1},
	{Name: alertsStream, Subjects: []string{alertsPrefix + ">"}, MaxAge: 30 * 24 * time.Hour},
	// Only a cache: each network's revision holds the times that it is planned with.
	{Name: roadsStream, Subjects: []string{roadsPrefix + ">"}, MaxMsgsPerSubject: 1},
	// The age clears the marks of a message that was replaced before its next try.
	{Name: triesStream, Subjects: []string{triesPrefix + ">"}, MaxAge: 7 * 24 * time.Hour},
	{Name: parkedStream, Subjects: []string{parkedPrefix + ">"}},
	{Name: replaysStream, Subjects: []string{replaysPrefix + ">"}, Retention: jetstream.WorkQueuePolicy},
}

func (s *Store) provision(ctx context.Context, replicas int) (err error) {
	s.streams = map[string]jetstream.Stream{}
	for _, config := range streamConfigs {
		stream, err := s.js.Stream(ctx, config.Name)
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			config.Replicas = replicas
			stream, err = s.js.CreateStream(ctx, config)
		}
		if err != nil {
			return fmt.Errorf("open stream %s: %w", config.Name, err)
		}
		s.streams[config.Name] = stream
	}
	s.objects, err = s.js.ObjectStore(ctx, objectsBucket)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		s.objects, err = s.js.CreateObjectStore(
			ctx,
			jetstream.ObjectStoreConfig{Bucket: objectsBucket, Replicas: replicas},
		)
	}
	if err != nil {
		return fmt.Errorf("open object store %s: %w", objectsBucket, err)
	}
	s.warnIfVolatile(ctx)
	return nil
}
