package rest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/countersign/countersign/auth"
)

// A change to the journal that follows a write is made whatever has become of the caller's context.
// It gets recordTimeout, but no more than recordGrace once that context has ended.
const recordTimeout, recordGrace = 5 * time.Second, time.Second

// record stores an outcome and ends the lease. It reports false if the entry is no longer its owner's
// to change. If the journal fails, the entry stays pending, and so becomes unknown.
func (c *Client) record(caller context.Context, entry auth.JournalEntry) (bool, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(caller), recordTimeout)
	defer cancel()
	defer context.AfterFunc(caller, func() { time.AfterFunc(recordGrace, cancel) })()

	entry.Lease = time.Time{}
	stored, err := c.journal.Replace(ctx, entry.Owner, entry)
	if !stored && err == nil && entry.State == auth.WriteDone {
		stored, err = c.journal.Begin(ctx, entry) // an operator may have settled it as not done meanwhile
	}
	if logger := c.settings.Logger; err != nil && logger != nil {
		logger.WarnContext(ctx, "countersign could not record an outcome, so the journal may list the write as unknown",
			"provider", entry.Provider, "operation", entry.Operation, "key", entry.Key, "state", entry.State, "error", err)
	}
	return stored, err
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
