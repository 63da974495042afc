package broker

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// The names of the streams.
const (
	LogStream         = "LABROUTE_LOG"
	RequestsStream    = "LABROUTE_REQUESTS"
	ReceiptsStream    = "LABROUTE_RECEIPTS"
	InstancesStream   = "LABROUTE_INSTANCES"
	DraftsStream      = "LABROUTE_DRAFTS"
	RefinementsStream = "LABROUTE_REFINEMENTS"
	PlansStream       = "LABROUTE_PLANS"
	ToursStream       = "LABROUTE_TOURS"
	SeenStream        = "LABROUTE_SEEN"
	AlertsStream      = "LABROUTE_ALERTS"
	TokensStream      = "LABROUTE_TOKENS"
	RoadsStream       = "LABROUTE_ROADS"
	TriesStream       = "LABROUTE_TRIES"
	ParkedStream      = "LABROUTE_PARKED"
	ReplaysStream     = "LABROUTE_REPLAYS"
	// ProbeStream holds no data, only the last write that tested readiness.
	ProbeStream = "LABROUTE_PROBE"

	// ObjectsBucket is the object store, which JetStream keeps in ObjectsStream.
	ObjectsBucket = "LABROUTE_OBJECTS"
	ObjectsStream = "OBJ_" + ObjectsBucket
)

// The names of the durable consumers. All copies of a service share one.
const (
	IngestConsumer    = "ingest"
	SolverConsumer    = "solver"
	PublisherConsumer = "publisher"
	WebhookConsumer   = "webhook"
)

// streamConfigs holds the settings with which missing streams are created. No
// stream allows direct gets, because a replica could answer one with a stale message.
var streamConfigs = []jetstream.StreamConfig{
	{Name: LogStream, Subjects: []string{LogPrefix + ">"}},
	{Name: RequestsStream, Subjects: []string{RequestsPrefix + ">"}, Retention: jetstream.WorkQueuePolicy},
	{Name: ReceiptsStream, Subjects: []string{ReceiptsPrefix + ">"}, MaxAge: 30 * 24 * time.Hour},
	onePerDayQueue(InstancesStream, InstancesPrefix),
	// Only a day's last plan is read. The others stay so that a plan whose
	// publisher died halfway through is delivered again.
	{Name: PlansStream, Subjects: []string{PlansPrefix + ">"}, MaxMsgsPerSubject: 8},
	republishing(ToursStream, StoredToursPrefix, ToursPrefix),
	republishing(SeenStream, StoredSeenPrefix, SeenPrefix),
	{Name: TokensStream, Subjects: []string{TokensPrefix + ">"}, MaxMsgsPerSubject: 1},
	{Name: AlertsStream, Subjects: []string{AlertsPrefix + ">"}, MaxAge: 30 * 24 * time.Hour},
	// This is only a cache. Each revision of a network holds the times that it is planned with.
	{Name: RoadsStream, Subjects: []string{RoadsPrefix + ">"}, MaxMsgsPerSubject: 1},
	// The age clears the marks of a message that was replaced before its next try.
	{Name: TriesStream, Subjects: []string{triesPrefix + ">"}, MaxAge: 7 * 24 * time.Hour},
	{Name: ParkedStream, Subjects: []string{ParkedPrefix + ">"}},
	{Name: ReplaysStream, Subjects: []string{replaysPrefix + ">"}, Retention: jetstream.WorkQueuePolicy},
	onePerDayQueue(DraftsStream, DraftsPrefix),
	onePerDayQueue(RefinementsStream, RefinementsPrefix),
}

// onePerDayQueue is a work queue in which a day's newer message replaces one that
// still waits. That merges a burst of changes into one piece of work.
func onePerDayQueue(name, prefix string) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name:              name,
		Subjects:          []string{prefix + ">"},
		Retention:         jetstream.WorkQueuePolicy,
		MaxMsgsPerSubject: 1,
	}
}

// republishing is a stream that keeps each subject's last message, and sends a copy
// on a public subject. Subscribers therefore never see a write that lost its
// compare-and-set.
func republishing(name, storedPrefix, publicPrefix string) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name:              name,
		Subjects:          []string{storedPrefix + ">"},
		MaxMsgsPerSubject: 1,
		RePublish:         &jetstream.RePublish{Source: storedPrefix + ">", Destination: publicPrefix + ">"},
	}
}

// openStreams opens every stream and the object store, and creates those that are missing.
func (c *Conn) openStreams(ctx context.Context) error {
	c.streams = map[string]jetstream.Stream{}
	for _, config := range streamConfigs {
		stream, err := c.JetStream.Stream(ctx, config.Name)
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			config.Replicas = c.Replicas
			stream, err = c.JetStream.CreateStream(ctx, config)
		}
		if err != nil {
			return fmt.Errorf("open stream %s: %w", config.Name, err)
		}
		c.streams[config.Name] = stream
	}

	objects, err := c.JetStream.ObjectStore(ctx, ObjectsBucket)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		config := jetstream.ObjectStoreConfig{Bucket: ObjectsBucket, Replicas: c.Replicas}
		objects, err = c.JetStream.CreateObjectStore(ctx, config)
	}
	if err != nil {
		return fmt.Errorf("open object store %s: %w", ObjectsBucket, err)
	}
	c.Objects = objects
	return nil
}

// Stream returns the shared handle of one of [Conn.StreamNames]. Do not call its
// Info method, which writes to the handle: use [Conn.StreamInfo].
func (c *Conn) Stream(name string) jetstream.Stream { return c.streams[name] }

// StreamNames lists, in order, the streams that [Open] opened.
func (c *Conn) StreamNames() []string { return slices.Sorted(maps.Keys(c.streams)) }

// StreamInfo reads a stream's present settings and state.
func (c *Conn) StreamInfo(ctx context.Context, name string) (*jetstream.StreamInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, CallTimeout)
	defer cancel()
	stream, err := c.JetStream.Stream(ctx, name)
	if err != nil {
		return nil, err
	}
	return stream.CachedInfo(), nil
}

// ConsumerInfo reads a consumer's present state. A consumer that does not exist yet
// reads as one that has been given nothing.
func (c *Conn) ConsumerInfo(ctx context.Context, stream, name string) (*jetstream.ConsumerInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, CallTimeout)
	defer cancel()
	consumer, err := c.JetStream.Consumer(ctx, stream, name)
	if errors.Is(err, jetstream.ErrConsumerNotFound) {
		return &jetstream.ConsumerInfo{}, nil
	}
	if err != nil {
		return nil, fmt.Errorf("read the queue %s: %w", stream, err)
	}
	return consumer.CachedInfo(), nil
}

// ShortName is a stream's name for people and metrics: "log" for LABROUTE_LOG.
func ShortName(stream string) string {
	_, short, _ := strings.Cut(stream, "LABROUTE_")
	return strings.ToLower(short)
}
