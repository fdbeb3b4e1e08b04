package webhook

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/countersign/countersign/auth"
)

// Handler verifies each delivery and passes its event to handle. A repeat is dropped only once handle has returned
// nil for that event. Until then a failure is answered with 500, and a delivery that overlaps
// another or meets a broken store with 503, so that the provider tries again.
//
// A crash between handle's work and the record of it still repeats the event: keep handle idempotent.
func (rc *Receiver[E]) Handler(handle func(ctx context.Context, event *E) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		status, err := rc.serve(r, handle)
		if err != nil {
			rc.config.Logger.WarnContext(r.Context(), "countersign webhook", "provider", rc.scheme.Name, "status", status, "error", err)
		}
		if status == http.StatusMethodNotAllowed {
			w.Header().Set("Allow", http.MethodPost)
		}
		if status != http.StatusOK {
			http.Error(w, http.StatusText(status), status)
		} else if rc.scheme.Acknowledgement != "" {
			w.Header().Set("Content-Type", "application/json")
			_, _ = io.WriteString(w, rc.scheme.Acknowledgement) // if it is lost the provider repeats, and the repeat is dropped
		}
	})
}

func (rc *Receiver[E]) serve(r *http.Request, handle func(context.Context, *E) error) (int, error) {
	if r.Method != http.MethodPost {
		return http.StatusMethodNotAllowed, nil
	}
	event, id, err := rc.verify(r)
	switch {
	case errors.Is(err, auth.ErrTooLarge):
		return http.StatusRequestEntityTooLarge, err
	case errors.Is(err, auth.ErrMissingHeader), errors.Is(err, auth.ErrBadSignature), errors.Is(err, auth.ErrStale):
		return http.StatusUnauthorized, err
	case err != nil:
		return http.StatusBadRequest, err
	}
	digest := sha256.Sum256([]byte(id))
	return rc.once(r.Context(), "event:"+rc.scheme.Name+":"+hex.EncodeToString(digest[:16]), func(ctx context.Context) error { return handle(ctx, event) })
}

// once runs handle under a lease, unless it has already succeeded for key.
func (rc *Receiver[E]) once(ctx context.Context, key string, handle func(context.Context) error) (int, error) {
	store, busy, done := rc.config.Store, key+":busy", key+":done"
	leased, cancel := context.WithTimeout(ctx, rc.config.Lease)
	defer cancel()
	mine, err := store.Add(ctx, busy, rc.config.Lease)
	if err != nil {
		return http.StatusServiceUnavailable, fmt.Errorf("the store: %w", err)
	}
	// The bookkeeping must outlive a sender that hangs up.
	record := func(write func(context.Context) error) error {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
		defer cancel()
		return write(ctx)
	}
	if mine {
		defer func() {
			if !errors.Is(leased.Err(), context.DeadlineExceeded) { // else it may be another delivery's by now
				_ = record(func(ctx context.Context) error { return store.Remove(ctx, busy) }) // or it expires
			}
		}()
	}
	switch handled, err := store.Has(ctx, done); {
	case err != nil:
		return http.StatusServiceUnavailable, fmt.Errorf("the store: %w", err)
	case handled:
		return http.StatusOK, nil
	case !mine:
		return http.StatusServiceUnavailable, errors.New("another delivery of the event is being handled")
	}
	if err := handle(leased); err != nil {
		return http.StatusInternalServerError, err
	}
	// The work is done, so a failure to record it must not ask for the event again.
	return http.StatusOK, record(func(ctx context.Context) error {
		_, err := store.Add(ctx, done, rc.config.Retention)
		return err
	})
}
