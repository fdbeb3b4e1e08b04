package rest

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/countersign/countersign/auth"
)

// A lease is a running call's hold on its entry. While it lasts, other calls wait and an operator cannot settle the write.
type lease struct {
	client *Client
	ctx    context.Context // of renewals; it ends when the lease is released
	stop   context.CancelFunc

	renewing sync.Mutex // held through a renewal

	mu    sync.Mutex
	entry auth.JournalEntry // as last stored
	timer *time.Timer
}

// keepLease renews the lease of a stored entry until it is released. Most calls end before the first renewal.
func (c *Client) keepLease(ctx context.Context, entry auth.JournalEntry) *lease {
	l := &lease{client: c, entry: entry}
	l.ctx, l.stop = context.WithCancel(ctx)
	every := c.settings.JournalLease / 3
	l.mu.Lock()
	defer l.mu.Unlock()
	l.timer = time.AfterFunc(every, func() {
		_ = l.renew() // check finds out if this keeps failing
		l.mu.Lock()
		defer l.mu.Unlock()
		if l.ctx.Err() == nil {
			l.timer.Reset(every)
		}
	})
	return l
}

func (l *lease) stored() auth.JournalEntry {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.entry
}

func (l *lease) lapsed() bool { return !inFlight(new(l.stored())) }

func (l *lease) renew() error {
	l.renewing.Lock()
	defer l.renewing.Unlock()
	until := l.stored().Lease
	if time.Now().Before(until) {
		if err := l.extend(l.stored().Owner, until); err != nil || time.Now().Before(until) {
			return err
		}
	}
	// Whoever saw the lease lapsed may be about to settle the write in the old owner's name. A new name makes that fail.
	return l.extend(auth.NewID(), time.Time{})
}

// extend stores a longer lease for owner. It counts only if it is stored by then, unless that is zero.
func (l *lease) extend(owner string, by time.Time) error {
	ctx, cancel := context.WithTimeout(l.ctx, recordTimeout)
	defer cancel()
	entry, old := l.stored(), l.stored().Owner
	entry.Owner, entry.Lease = owner, time.Now().Add(l.client.settings.JournalLease)
	held, err := l.client.journal.Replace(ctx, old, entry)
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case err != nil:
		return fmt.Errorf("renewing the lease in the journal: %w", err)
	case !held:
		l.entry.Lease = time.Time{}
		return errors.New("the lease in the journal ran out, and the write has since been taken up or settled")
	case by.IsZero() || time.Now().Before(by):
		l.entry = entry
	}
	return nil
}

// check allows an attempt only under a live lease. Without one, the write may have been settled as not done and sent anew.
func (l *lease) check() error {
	if l.lapsed() {
		return l.renew()
	}
	return nil
}

// release ends the renewals. One that is still on its way can only make other calls wait a little longer.
func (l *lease) release() {
	l.stop()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.timer.Stop()
}
