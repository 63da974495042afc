package networks_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/rig"
)

func allow() error { return nil }

func TestABigMatrixIsStoredOnceAcrossEdits(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	network := rig.Network(399, 1)
	matrix, _ := network.TravelMinutes() // 160,000 cells of some 17 bytes
	matrix[3][7] = math.Inf(1)
	network.Travel = &day.Travel{Minutes: matrix}
	first, err := s.Networks.PutNetwork(t.Context(), "n", network, allow)
	rig.Must(t, err)
	if again, err := server.Store().Networks.PutNetwork(t.Context(), "n", network, allow); again != first {
		t.Errorf("the same network got revision %d, %v; want %d", again, err, first)
	}
	network.Drivers[0].Name = "Van"
	second, err := s.Networks.PutNetwork(t.Context(), "n", network, allow)
	rig.Must(t, err)

	got, err := server.Store().Networks.Network(t.Context(), "n")
	rig.Must(t, err)
	if second <= first || got.Revision != second || !reflect.DeepEqual(got.Day, network) {
		t.Errorf("revisions %d, %d; read %d, or not what was stored", first, second, got.Revision)
	}
	if n := server.CountObjects(); n != 1 {
		t.Errorf("%d objects, want 1", n)
	}
}

func TestAReaderFollowsAnObjectThatIsStoredAgain(t *testing.T) {
	server := rig.StartNATS(t)
	ctx := t.Context()
	network := rig.Network(0, 1)
	network.Travel = &day.Travel{Minutes: day.Matrix{{0}}}
	_, err := server.Store().Networks.PutNetwork(ctx, "n", network, func() error { return nil })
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
		_, err := reader.Networks.Network(ctx, "n")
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
