package retention

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/store/broker"
)

// retiredPrefix marks the name of an object that is about to be freed.
const retiredPrefix = "retired-"

// freeUnusedObjects frees the objects stored before cutoff that no message names.
//
// A writer that finds its content stored already names it without storing it again,
// and may do so just after the object was found to be unused. So an object is at first
// only renamed, and is looked at again once any such writer must have finished.
func (r *Remover) freeUnusedObjects(ctx context.Context, cutoff time.Time) (freed int, err error) {
	retired, err := r.retireUnusedObjects(ctx, cutoff)
	if err != nil {
		return 0, err
	}
	if len(retired) == 0 || !broker.Sleep(ctx, r.conn.ObjectGrace) {
		return 0, ctx.Err()
	}
	stillUnused := maps.Clone(retired)
	if err := r.excludeObjectsInUse(ctx, stillUnused); err != nil {
		return 0, err
	}
	for name := range retired {
		if !stillUnused[name] {
			if err := r.renameObject(ctx, retiredPrefix+name, name); err != nil {
				return freed, err
			}
		}
		if err := r.purgeRetired(ctx, name); err != nil {
			return freed, err
		}
		if stillUnused[name] {
			freed++
		}
	}
	return freed, nil
}

// retireUnusedObjects renames the old objects that no message names. It returns the
// plain names of all retired objects, with those that another run retired.
func (r *Remover) retireUnusedObjects(ctx context.Context, cutoff time.Time) (map[string]bool, error) {
	objects, err := r.conn.Objects.List(ctx)
	if errors.Is(err, jetstream.ErrNoObjectsFound) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("list the objects: %w", err)
	}
	unused := map[string]bool{}
	retired := map[string]bool{}
	for _, object := range objects {
		name, isRetired := strings.CutPrefix(object.Name, retiredPrefix)
		if isRetired {
			retired[name] = true
		} else if object.ModTime.Before(cutoff) {
			unused[name] = true
		}
	}
	if err := r.excludeObjectsInUse(ctx, unused); err != nil {
		return nil, err
	}
	for name := range unused {
		if err := r.renameObject(ctx, name, retiredPrefix+name); err != nil {
			return nil, err
		}
		retired[name] = true
	}
	return retired, nil
}

// renameObject does nothing if the old name is gone or the new one is taken.
func (r *Remover) renameObject(ctx context.Context, from, to string) error {
	err := r.conn.Objects.UpdateMeta(ctx, from, jetstream.ObjectMeta{Name: to})
	needless := errors.Is(err, jetstream.ErrUpdateMetaDeleted) || errors.Is(err, jetstream.ErrObjectAlreadyExists)
	if err == nil || needless {
		return nil
	}
	return fmt.Errorf("rename object %s: %w", from, err)
}

// purgeRetired removes an object's retired name. It removes the chunks too, unless a
// rename that broke off has left them under the plain name as well. The object store's
// own Delete would remove them regardless.
func (r *Remover) purgeRetired(ctx context.Context, name string) error {
	retired, err := r.conn.Objects.GetInfo(ctx, retiredPrefix+name)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	plain, err := r.conn.Objects.GetInfo(ctx, name)
	if err != nil && !errors.Is(err, jetstream.ErrObjectNotFound) {
		return err
	}
	sharesChunks := err == nil && plain.NUID == retired.NUID

	// JetStream keeps an object's name on one subject, and its chunks on another.
	const bucket = "$O." + broker.ObjectsBucket
	subjects := []string{bucket + ".M." + base64.URLEncoding.EncodeToString([]byte(retired.Name))}
	if !sharesChunks {
		subjects = append(subjects, bucket+".C."+retired.NUID)
	}
	stream, err := r.conn.JetStream.Stream(ctx, broker.ObjectsStream)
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

// excludeObjectsInUse deletes from names each object that a message names. Most old
// objects are networks' matrices, so looking at those first often saves reading every stream.
func (r *Remover) excludeObjectsInUse(ctx context.Context, names map[string]bool) error {
	if err := r.excludeMatrices(ctx, names); err != nil {
		return err
	}
	for _, stream := range r.conn.StreamNames() {
		if len(names) == 0 {
			break
		}
		err := broker.Walk(ctx, r.conn.JetStream, stream, 0, func(msg *jetstream.RawStreamMsg) error {
			delete(names, msg.Header.Get(broker.ObjectHeader))
			return nil
		})
		if err != nil {
			return fmt.Errorf("read %s: %w", stream, err)
		}
	}
	return nil
}

// excludeMatrices deletes from names each object that a revision of a network needs.
func (r *Remover) excludeMatrices(ctx context.Context, names map[string]bool) error {
	var after uint64
	for len(names) > 0 {
		msg, err := broker.Next(ctx, r.conn.Stream(broker.LogStream), after, broker.AllNetworksSubject)
		if err != nil || msg == nil {
			return err
		}
		matrices, err := r.networks.MatrixNames(ctx, msg)
		if err != nil {
			return fmt.Errorf("no object is freed while %s cannot be read: %w", msg.Subject, err)
		}
		for _, name := range matrices {
			delete(names, name)
		}
		after = msg.Sequence
	}
	return nil
}
