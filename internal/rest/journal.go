package rest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/payload"
)

// keyLife is how long a keyed write may be repeated. Providers keep a key for 24 hours, and then take it for a new one.
const keyLife = 23 * time.Hour

// journals reports whether a call of op that has a key goes through the journal.
func (c *Client) journals(op *auth.Operation) bool {
	if op.ReadOnly || c.settings.Journal != nil {
		return !op.ReadOnly
	}
	// An endpoint that the spec lacks may honour the key itself, if others of its provider do.
	listed := op.Path != ""
	return op.Retry == auth.Once && (listed || !slices.ContainsFunc(c.operations, func(op auth.Operation) bool { return op.Retry == auth.Keyed }))
}

// sendWithKey sends a request that has a key of the caller's.
func (c *Client) sendWithKey(req *http.Request, op *auth.Operation, key string, read reader, l *lookup) (*auth.Reply, error) {
	if c.journals(op) {
		return c.sendOnce(req, op, key, read, l)
	}
	reply, _, err := c.deliver(req, op, read, l)
	// Nothing remembers the key of a raw write here, and the provider may. A refusal that is not about the write itself then settles nothing.
	if failed, ok := errors.AsType[*auth.Error](err); ok && op.Retry == auth.Once && !op.ReadOnly && !failed.OutcomeUnknown &&
		!errors.Is(err, auth.ErrValidation) && !errors.Is(err, auth.ErrNotFound) {
		doubt(failed)
	}
	return reply, err
}

// A write is a call that has a key, on its way through the journal.
type write struct {
	lookup *lookup // may be nil
	client *Client
	req    *http.Request
	op     *auth.Operation
	entry  auth.JournalEntry // as this call would store it
	// blankHash is the request's hash less its reference. It is the entry's if the client generated that.
	blankHash string
}

// sendOnce sends req unless the journal knows its key, and otherwise finishes what the earlier call began.
func (c *Client) sendOnce(req *http.Request, op *auth.Operation, key string, read reader, l *lookup) (*auth.Reply, error) {
	ctx := req.Context()
	w := &write{lookup: l, client: c, req: req, op: op}
	w.entry = auth.JournalEntry{JournalKey: c.journalKey(key), Operation: op.Name, State: auth.WritePending, Owner: auth.NewID()}
	if err := w.identify(); err != nil {
		return nil, c.Unsent(op, &CallSettings{IdempotencyKey: &key}, err)
	}
	for pause, known := 2*time.Millisecond, false; ; {
		if !known {
			w.entry.Time = time.Now()
			w.entry.Lease = w.entry.Time.Add(c.settings.JournalLease)
			if began, err := c.journal.Begin(ctx, w.entry); err != nil {
				return nil, w.notBegun(err)
			} else if began {
				return w.send(false, read)
			}
		}
		earlier, exists, err := c.journal.Entry(ctx, w.entry.JournalKey)
		switch known = exists && earlier.State != auth.WriteNotDone; {
		case err != nil:
			return nil, w.journalFailed(err)
		case !known: // its sender has just found that it did not happen
		case !w.repeats(&earlier):
			return nil, w.conflict(&earlier)
		case earlier.State == auth.WriteDone:
			return w.replay(&earlier, read)
		case !inFlight(&earlier) && !w.repeatable(&earlier):
			return nil, w.lookUp(&earlier)
		case !inFlight(&earlier):
			w.entry.Time, w.entry.Lease = earlier.Time, time.Now().Add(c.settings.JournalLease)
			if taken, err := c.journal.Replace(ctx, earlier.Owner, w.entry); err != nil {
				return nil, w.journalFailed(err)
			} else if taken {
				return w.send(true, read)
			}
		}
		select {
		case <-ctx.Done():
			return nil, w.unknown(&earlier, fmt.Errorf("nothing was sent, since another call with this key is in flight: %w", ctx.Err()))
		case <-time.After(pause):
			pause = min(2*pause, 250*time.Millisecond)
		}
	}
}

func (c *Client) journalKey(key string) auth.JournalKey {
	return auth.JournalKey{Provider: c.provider.Scheme.Name, Account: c.settings.Account, Key: key}
}

func inFlight(entry *auth.JournalEntry) bool { return time.Now().Before(entry.Lease) }

// repeatable reports whether sending an unknown write again cannot apply it twice.
func (w *write) repeatable(earlier *auth.JournalEntry) bool {
	return w.op.Retry == auth.Safe || w.op.Retry == auth.Keyed && time.Since(earlier.Time) < keyLife
}

// send makes the write, whose entry this call owns, and records the outcome. resumed says that an earlier call left it unknown.
func (w *write) send(resumed bool, read reader) (*auth.Reply, error) {
	ctx, key := w.req.Context(), w.entry.Key
	lease := w.client.keepLease(ctx, w.entry)
	defer lease.release() // also if a hook panics
	// A key that the client generated came from the error of a call that was not journalled.
	claim := payload.Claim{Key: key, New: !resumed && !payload.IsGeneratedKey(key), Check: lease.check}
	reply, found, err := w.client.deliver(w.req.WithContext(payload.WithClaim(ctx, claim)), w.op, read, w.lookup)
	lease.release()

	outcome := lease.stored()
	failed, _ := errors.AsType[*auth.Error](err)
	switch {
	case err == nil:
		outcome.State, outcome.Result = auth.WriteDone, w.save(reply, found)
	case failed != nil && failed.Accepted:
		outcome.State = auth.WriteDone
	case failed == nil, failed.OutcomeUnknown:
	case resumed && (w.op.Retry != auth.Keyed || failed.Status == 0):
		doubt(failed) // only the provider's refusal of a key speaks for the earlier call too
	default:
		outcome.State = auth.WriteNotDone
	}
	stored, recordErr := w.client.record(ctx, outcome)
	if !stored && outcome.State == auth.WriteNotDone && (recordErr == nil || lease.lapsed()) {
		doubt(failed) // the lease ran out, so another call may have sent it
	}
	return reply, err
}

func doubt(failed *auth.Error) {
	failed.OutcomeUnknown = true
	addCause(failed, errors.New("another call with this key may have succeeded"))
}

// lookUp finishes an unknown write that must not be sent again.
func (w *write) lookUp(earlier *auth.JournalEntry) error {
	cause := "nothing was sent, since " + earlierCall
	if w.op.Retry == auth.Keyed {
		cause += ", so long ago that the provider may have forgotten the key"
	}
	var err error = w.unknown(earlier, errors.New(cause))
	if w.lookup == nil || earlier.Reference == "" {
		return err
	}
	if err = w.lookup.resolve(w.req.Context(), earlier.Reference, err); err == nil {
		earlier.State, earlier.Result = auth.WriteDone, w.save(nil, true)
		_, _ = w.client.record(w.req.Context(), *earlier) // if this fails, the next call looks it up again
	}
	return err
}

func (w *write) unknown(earlier *auth.JournalEntry, cause error) *auth.Error {
	return &auth.Error{
		Provider: w.entry.Provider, Operation: w.op.Name, OutcomeUnknown: true,
		IdempotencyKey: w.entry.Key, Reference: earlier.Reference, Err: cause,
	}
}

func (w *write) conflict(earlier *auth.JournalEntry) error {
	what := "another " + earlier.Operation + " request"
	if earlier.Operation != w.op.Name {
		what = earlier.Operation
	}
	failed := w.unknown(earlier, fmt.Errorf("nothing was sent: the idempotency key %s was used for %s, which is %s", w.entry.Key, what, earlier.State))
	failed.OutcomeUnknown, failed.Kind = false, auth.ErrConflict
	return failed
}

// journalFailed leaves the outcome unknown, since only the journal could say that the key is new.
func (w *write) journalFailed(err error) *auth.Error {
	if ended := w.req.Context().Err(); ended != nil {
		return w.unknown(&auth.JournalEntry{}, fmt.Errorf("nothing was sent, but %s: asking the journal: %w", earlierCall, ended))
	}
	return w.unknown(&auth.JournalEntry{}, fmt.Errorf("%w: %w; %s", auth.ErrJournal, err, earlierCall))
}

func (w *write) notBegun(err error) error {
	failed := w.journalFailed(err)
	if errors.Is(err, auth.ErrValidation) || errors.Is(err, auth.ErrStoreFull) {
		failed.OutcomeUnknown, failed.Err = false, fmt.Errorf("%w: %w", auth.ErrJournal, err)
		return failed
	}
	// The entry may have been stored all the same, and would then stand for a write that was never sent.
	w.entry.State = auth.WriteNotDone
	brief, cancel := context.WithTimeout(w.req.Context(), 0) // so that this gets no more than the grace
	defer cancel()
	_, _ = w.client.record(brief, w.entry)
	return failed
}
