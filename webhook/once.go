package webhook

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/countersign/countersign/auth"
)

const (
	storeTimeout = 5 * time.Second // for one step of the bookkeeping
	retryEvery   = time.Second     // a step that must not be lost
)

// once runs handle under a lease, unless it has already succeeded for key. It returns the status to answer with.
//
// The keys key+":busy" and key+":done" are format version 1, which replicas of different versions share.
func (rc *Receiver[E]) once(ctx context.Context, key string, handle func(context.Context) error) (status int, err error) {
	// A sender that hangs up must stop neither the work nor its bookkeeping.
	ctx = context.WithoutCancel(ctx)
	leaseEnd := time.Now().Add(rc.config.Lease)
	leased, cancel := context.WithDeadline(ctx, leaseEnd)
	defer cancel()

	store, ok := rc.config.Store.(LeaseStore)
	if !ok {
		store = &clockedLease{Store: rc.config.Store}
	}
	busy, done, owner := key+":busy", key+":done", auth.NewID()
	release := step{ctx, leaseEnd, func(ctx context.Context) error { return store.Release(ctx, busy, owner) }}

	asking, stopAsking := context.WithTimeout(ctx, storeTimeout)
	defer stopAsking()
	mine, leaseErr := store.Lease(asking, busy, owner, rc.config.Lease)
	if leaseErr != nil {
		release.later(nil) // the lease may have been taken, and only the reply lost
	}
	defer func() {
		if !mine {
			return
		}
		if failed := release.insist(nil); failed != nil {
			err = errors.Join(err, fmt.Errorf("freeing the lease: %w", failed))
		}
	}()

	// In this order, since an event leaves rc.unrecorded only after it has entered the store.
	if _, handled := rc.unrecorded.Load(key); handled {
		return http.StatusOK, nil
	}
	switch handled, err := store.Has(asking, done); {
	case err == nil && handled:
		return http.StatusOK, nil
	case leaseErr != nil:
		return http.StatusServiceUnavailable, fmt.Errorf("the store: %w", leaseErr)
	case err != nil:
		return http.StatusServiceUnavailable, fmt.Errorf("the store: %w", err)
	case !mine:
		return http.StatusServiceUnavailable, errors.New("another delivery of the event is being handled")
	case leased.Err() != nil:
		return http.StatusServiceUnavailable, errors.New("the store took the whole lease to answer")
	}
	if err := handle(leased); err != nil {
		return http.StatusInternalServerError, err
	}

	// The work is done, so a failure to record it must not ask for the event again. Until it is recorded,
	// this receiver drops repeats from memory, and the lease keeps other replicas away.
	mine = false
	rc.unrecorded.Store(key, nil)
	record := step{ctx, time.Now().Add(rc.config.Retention), func(ctx context.Context) error { return store.Record(ctx, done, rc.config.Retention) }}
	if err := record.insist(func() {
		rc.unrecorded.Delete(key)
		_ = release.insist(nil) // the record already answers for the event
	}); err != nil {
		return http.StatusOK, fmt.Errorf("the event was handled, but is not recorded yet: %w", err)
	}
	return http.StatusOK, nil
}

// A step is a write to the store that is repeated until it succeeds or no longer matters.
type step struct {
	ctx   context.Context
	until time.Time
	write func(context.Context) error
}

// insist tries the step now and returns its error; further tries follow in the background.
// It calls then, if that is not nil, when there are to be no more.
func (s step) insist(then func()) error {
	ctx, cancel := context.WithTimeout(s.ctx, storeTimeout)
	defer cancel()
	err := s.write(ctx)
	if err != nil && time.Now().Before(s.until) {
		s.later(then)
	} else if then != nil {
		then()
	}
	return err
}

func (s step) later(then func()) {
	time.AfterFunc(retryEvery, func() { _ = s.insist(then) })
}
