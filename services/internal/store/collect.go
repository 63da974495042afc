package store

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// retiredPrefix marks an object that is on its way out.
const retiredPrefix = "retired-"

// collectObjects frees the objects stored before cutoff that no message names.
//
// A writer that finds its content stored already names it without storing it
// again, and may do so just after it was judged spare. So an object is first only
// renamed, and is judged again once any such writer must have finished.
func (s *Store) collectObjects(ctx context.Context, cutoff time.Time) (freed int, err error) {
	objects, err := s.objects.List(ctx)
	if errors.Is(err, jetstream.ErrNoObjectsFound) {
		return 0, nil
	} else if err != nil {
		return 0, fmt.Errorf("list the objects: %w", err)
	}
	spare := map[string]bool{}
	retired := map[string]bool{}
	for _, object := range objects {
		if name, was := strings.CutPrefix(object.Name, retiredPrefix); was {
			retired[name] = true // by a run that was interrupted, or that runs now
		} else if object.ModTime.Before(cutoff) {
			spare[name] = true
		}
	}
	if err := s.strikeNamed(ctx, spare); err != nil {
		return 0, err
	}
	for name := range spare {
		if err := s.renameObject(ctx, name, retiredPrefix+name); err != nil {
			return 0, err
		}
		retired[name] = true
	}
	if len(retired) == 0 || !pause(ctx, s.objectGrace) {
		return 0, ctx.Err()
	}
	spare = maps.Clone(retired)
	if err := s.strikeNamed(ctx, spare); err != nil {
		return 0, err
	}
	for name := range retired {
		if !spare[name] {
			err = s.renameObject(ctx, retiredPrefix+name, name)
		}
		if err == nil {
			err = s.purgeRetired(ctx, name)
		}
		if err != nil {
			return freed, err
		}
		if spare[name] {
			freed++
		}
	}
	return freed, nil
}

// renameObject does nothing if from is gone or to is there.
func (s *Store) renameObject(ctx context.Context, from, to string) error {
	err := s.objects.UpdateMeta(ctx, from, jetstream.ObjectMeta{Name: to})
	if err != nil && !errors.Is(err, jetstream.ErrUpdateMetaDeleted) &&
		!errors.Is(err, jetstream.ErrObjectAlreadyExists) {
		return fmt.Errorf("rename object %s: %w", from, err)
	}
	return nil
}

// purgeRetired removes an object's retired name, and its chunks unless a rename
// that broke off has left them under the plain name too. The object store's own
// Delete would take them regardless.
func (s *Store) purgeRetired(ctx context.Context, name string) error {
	retired, err := s.objects.GetInfo(ctx, retiredPrefix+name)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	subjects := []string{"$O." + objectsBucket + ".M." + base64.URLEncoding.EncodeToString([]byte(retired.Name))}
	if plain, err := s.objects.GetInfo(ctx, name); err != nil && !errors.Is(err, jetstream.ErrObjectNotFound) {
		return err
	} else if err != nil || plain.NUID != retired.NUID {
		subjects = append(subjects, "$O."+objectsBucket+".C."+retired.NUID)
	}
	stream, err := s.js.Stream(ctx, objectsStream)
	if err != nil {
		return err
	}
	for _, subject := range subjects {
		if err := stream.Purge(ctx, jetstream.WithPurgeSubject(subject)); err != nil {
			return fmt.Errorf("free object %s: %w", name, err)
		}
	}
	return nil
}

// strikeNamed deletes from names each object that a message names. Most old objects
// are networks' matrices, which spares reading all the streams.
func (s *Store) strikeNamed(ctx context.Context, names map[string]bool) error {
	for after := uint64(0); len(names) > 0; {
		msg, err := next(ctx, s.streams[logStream], after, logPrefix+"*."+networkToken)
		if err != nil {
			return err
		} else if msg == nil {
			break
		}
		var record struct {
			Matrix     string `json:"matrix"`
			RoadMatrix string `json:"road_matrix"`
		}
		if err := s.decode(ctx, msg.Header, msg.Data, &record); err != nil {
			return fmt.Errorf("no object is freed while %s cannot be read: %w", msg.Subject, err)
		}
		delete(names, record.Matrix)
		delete(names, record.RoadMatrix)
		after = msg.Sequence
	}
	for _, stream := range slices.Sorted(maps.Keys(s.streams)) {
		if len(names) == 0 {
			break
		}
		err := Walk(ctx, s.js, stream, 0, func(msg *jetstream.RawStreamMsg) error {
			delete(names, msg.Header.Get(objectHeader))
			return nil
		})
		if err != nil {
			return fmt.Errorf("read %s: %w", stream, err)
		}
	}
	return nil
}
