package rest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/countersign/countersign/auth"
)

// recordTimeout bounds a change to the journal that is made whatever has become of the caller's context.
const recordTimeout = 5 * time.Second

func (c *Client) replace(ctx context.Context, timeout time.Duration, entry auth.JournalEntry) (bool, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeout)
	defer cancel()
	return c.journal.Replace(ctx, entry.Owner, entry)
}

// keepLease renews the lease of entry until the function that it returns is called. Most calls end before the first renewal.
func (c *Client) keepLease(ctx context.Context, entry auth.JournalEntry) (release func()) {
	var mu sync.Mutex // held through a renewal, so that none follows the record of the outcome
	var timer *time.Timer
	lease, released := c.settings.JournalLease, false
	mu.Lock()
	defer mu.Unlock()
	timer = time.AfterFunc(lease/3, func() {
		mu.Lock()
		defer mu.Unlock()
		if released {
			return
		}
		entry.Lease = time.Now().Add(lease)
		// If this fails, other calls take the write for unknown, and none of them sends what is not safe to repeat.
		_, _ = c.replace(ctx, recordTimeout, entry)
		timer.Reset(lease / 3)
	})
	return func() {
		mu.Lock()
		defer mu.Unlock()
		released = true
		timer.Stop()
	}
}

// record stores an outcome and ends the lease. It reports whether the entry is no longer its owner's to change.
// If the journal fails, the entry stays pending, and so becomes unknown.
func (c *Client) record(ctx context.Context, entry auth.JournalEntry) (overtaken bool) {
	entry.Lease = time.Time{}
	replaced, err := c.replace(ctx, recordTimeout, entry)
	if logger := c.settings.Logger; err != nil && logger != nil {
		logger.WarnContext(ctx, "countersign could not record an outcome, so the journal has the write as unknown",
			"provider", entry.Provider, "operation", entry.Operation, "key", entry.Key, "state", entry.State, "error", err)
	}
	return !replaced && err == nil
}

// withdraw frees the key of a write that was not sent, if it can do so quickly.
func (c *Client) withdraw(ctx context.Context, entry auth.JournalEntry) {
	entry.State, entry.Lease = auth.WriteNotDone, time.Time{}
	_, _ = c.replace(ctx, 250*time.Millisecond, entry)
}

// UnknownWrites lists the pending entries that no call is working on.
func (c *Client) UnknownWrites(ctx context.Context) ([]auth.JournalEntry, error) {
	pending, err := c.journal.Pending(ctx, c.provider.Scheme.Name, c.settings.Account)
	if err != nil {
		return nil, &auth.Error{Provider: c.provider.Scheme.Name, Operation: "UnknownWrites", Err: fmt.Errorf("%w: %w", auth.ErrJournal, err)}
	}
	return slices.DeleteFunc(pending, func(entry auth.JournalEntry) bool { return inFlight(&entry) }), nil
}

// SettleWrite records what an operator has found out about an unknown write.
func (c *Client) SettleWrite(ctx context.Context, key string, done bool) error {
	fail := func(kind, err error) error {
		return &auth.Error{Provider: c.provider.Scheme.Name, Operation: "SettleWrite", IdempotencyKey: key, Kind: kind, Err: err}
	}
	state := auth.WriteNotDone
	if done {
		state = auth.WriteDone
	}
	entry, exists, err := c.journal.Entry(ctx, c.journalKey(key))
	switch {
	case err != nil:
		return fail(nil, fmt.Errorf("%w: %w", auth.ErrJournal, err))
	case !exists:
		return fail(auth.ErrNotFound, errors.New("the journal has no write with this key"))
	case entry.State == state:
		return nil
	case entry.State != auth.WritePending:
		return fail(auth.ErrConflict, fmt.Errorf("the write is settled already, as %s", entry.State))
	case inFlight(&entry):
		return fail(auth.ErrConflict, errors.New("a call with this key is in flight"))
	}
	entry.State, entry.Lease = state, time.Time{}
	if replaced, err := c.journal.Replace(ctx, entry.Owner, entry); err != nil {
		return fail(nil, fmt.Errorf("%w: %w", auth.ErrJournal, err))
	} else if !replaced {
		return fail(auth.ErrConflict, errors.New("another call has just taken the write up"))
	}
	return nil
}
