package auth

import (
	"context"
	"errors"
	"time"
)

// ErrJournal marks a call that sent nothing because its Journal failed.
var ErrJournal = errors.New("the journal failed, so nothing was sent")

// A Journal keeps what became of each write that has an idempotency key, so that the write happens at most once.
// Package sqlstore has one that outlives a process. The client makes every decision, and a Journal only stores.
//
// Each method is atomic, and its change is durable when it returns. A Journal may forget a settled entry (WriteDone or
// WriteNotDone) after a time that it states, but never another. It may store an over-long Result as nil.
type Journal interface {
	// Begin stores entry and reports true, if its key has no entry or one that is WriteNotDone.
	// An error that matches ErrValidation or ErrStoreFull says that the key has neither been stored nor can be.
	Begin(ctx context.Context, entry JournalEntry) (bool, error)
	// Entry returns the entry of key, or reports false.
	Entry(ctx context.Context, key JournalKey) (JournalEntry, bool, error)
	// Replace stores entry and reports true, if its key has an entry that is WritePending and belongs to owner.
	Replace(ctx context.Context, owner string, entry JournalEntry) (bool, error)
	// Pending returns the WritePending entries of a provider and an account, oldest first.
	Pending(ctx context.Context, provider, account string) ([]JournalEntry, error)
}

// A JournalKey names a write. Credentials are no part of it, so it stays the same when they rotate.
type JournalKey struct {
	Provider string
	Account  string // empty unless the client was given one
	Key      string // the idempotency key
}

// A JournalEntry is what a Journal keeps of one write.
type JournalEntry struct {
	JournalKey
	Operation string    // the typed method's name
	Reference string    // the id by which the write can be looked up, if it has one
	Time      time.Time // when it was first sent
	State     WriteState

	// RequestHash tells this write from another with the same key.
	RequestHash string
	// Owner is a random id of the call that last took the entry. That call is taken to be running until Lease,
	// which it renews. A pending entry whose Lease is zero or has passed is a write of unknown outcome.
	Owner string
	Lease time.Time
	// Result is the reply to a write that is done, in the client's own encoding. It can hold card numbers.
	Result []byte
}

// A WriteState says what is known of a write.
type WriteState string

// The states of a write.
const (
	WritePending WriteState = "pending" // in flight, or of unknown outcome
	WriteDone    WriteState = "done"
	WriteNotDone WriteState = "not done"
)
