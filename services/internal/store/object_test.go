package store_test

import (
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestAReaderFollowsAnObjectThatIsStoredAgain(t *testing.T) {
	server := rig.StartNATS(t)
	ctx := t.Context()
	network := rig.Network(0, 1)
	network.Travel = &day.Travel{Minutes: day.Matrix{{0}}}
	_, err := server.Store().PutNetwork(ctx, "n", network, func() error { return nil })
	rig.Must(t, err)
	js, err := jetstream.New(server.Conn())
	rig.Must(t, err)
	objects, err := js.ObjectStore(ctx, "LABROUTE_OBJECTS")
	rig.Must(t, err)
	stored, err := objects.List(ctx)
	rig.Must(t, err)
	stream, err := js.Stream(ctx, "OBJ_LABROUTE_OBJECTS")
	rig.Must(t, err)

	// This is what a reader meets who began just before the second writer freed the chunks.
	chunks := "$O.LABROUTE_OBJECTS.C." + stored[0].NUID
	rig.Must(t, stream.Purge(ctx, jetstream.WithPurgeSubject(chunks)))
	reader := server.Store()
	read := make(chan error, 1)
	go func() {
		_, err := reader.Network(ctx, "n")
		read <- err
	}()
	rig.Eventually(t, "the reader to wait for the chunks", func() (waiting bool) {
		for consumer := range stream.ListConsumers(ctx).Info() {
			waiting = waiting || consumer.Config.FilterSubject == chunks
		}
		return waiting
	})
	_, err = objects.PutString(ctx, stored[0].Name, "[[0]]")
	rig.Must(t, err)
	rig.Must(t, rig.Receive(t, "the network", read))
}
