package auth

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/countersign/countersign/internal/bucket"
)

// A Limiter paces attempts. Clients that share a provider's limit should share one;
// for replicas see package redisstore.
type Limiter interface {
	// Reserve books cost tokens and returns how long to wait before using them.
	// If that is longer than maxWait, it books nothing. An error stops the attempt before it is sent.
	Reserve(ctx context.Context, cost int, maxWait time.Duration) (time.Duration, error)
}

// An AdaptiveLimiter also obeys a provider that asks for a pause, and takes back what cancelled calls had booked.
// The limiters of NewLimiter and of package redisstore are adaptive.
type AdaptiveLimiter interface {
	Limiter
	// Hold stops everyone who shares the limiter for at least d, and returns how long the hold still lasts.
	// A d of zero only asks. Reserve's wait includes the hold, and those held back leave at the limiter's pace.
	// A caller that booked before the hold began should ask when its wait is over, and book again if it is held.
	Hold(ctx context.Context, d time.Duration) (time.Duration, error)
	// Refund gives back the tokens of a booking that was never used, because the context given to Reserve
	// ended during the wait. That ended context is what tells the booking from those still waited for.
	Refund(ctx context.Context, cost int) error
}

// NewLimiter returns a Limiter for one process that allows at most limit tokens in any window,
// a twelfth of them at once. It is an AdaptiveLimiter.
func NewLimiter(limit int, window time.Duration) (Limiter, error) {
	burst, interval, err := bucket.Size(limit, window)
	if err != nil {
		return nil, err
	}
	return &memoryLimiter{
		interval: interval, burst: time.Duration(burst) * interval,
		start: time.Now(), free: []bucket.Slot{{To: math.MaxInt64}},
	}, nil
}

// A memoryLimiter books slots on a timeline, as package bucket describes.
type memoryLimiter struct {
	interval, burst time.Duration // the length of one token's slot, and of a full bucket's
	start           time.Time     // of the timeline
	waiting         bucket.Waiting

	mu      sync.Mutex
	free    []bucket.Slot // in order; the last has no end
	holdEnd time.Duration
	floor   time.Duration // no slot starts earlier, so that the bucket is all but empty when a hold ends
}

func (l *memoryLimiter) Reserve(ctx context.Context, cost int, maxWait time.Duration) (time.Duration, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Since(l.start)
	floor, length := max(now, l.floor), time.Duration(max(0, cost))*l.interval
	for l.free[0].To <= floor {
		l.free = l.free[1:]
	}
	i := slices.IndexFunc(l.free, func(gap bucket.Slot) bool { return max(gap.From, floor)+length <= gap.To })
	from := max(l.free[i].From, floor)
	slot := bucket.Slot{From: from, To: from + length}
	wait := max(0, slot.To-l.burst-now, l.holdEnd-now)
	if wait <= maxWait {
		if l.free[i].From = slot.To; slot.To == l.free[i].To {
			l.free = slices.Delete(l.free, i, i+1)
		}
		l.waiting.Add(ctx, cost, slot, l.start.Add(now), wait)
	}
	return wait, nil
}

func (l *memoryLimiter) Hold(_ context.Context, d time.Duration) (time.Duration, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Since(l.start)
	if d > 0 {
		l.holdEnd = max(l.holdEnd, now+min(d, bucket.LongestHold))
		l.floor = l.holdEnd + l.burst - l.interval
	}
	return max(0, l.holdEnd-now), nil
}

func (l *memoryLimiter) Refund(_ context.Context, cost int) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	slot, ok := l.waiting.TakeAbandoned(cost)
	if !ok {
		return nil
	}
	// The slot joins the free ones that it touches.
	first := slices.IndexFunc(l.free, func(gap bucket.Slot) bool { return gap.To >= slot.From })
	end := first
	for ; end < len(l.free) && l.free[end].From <= slot.To; end++ {
		slot = bucket.Slot{From: min(slot.From, l.free[end].From), To: max(slot.To, l.free[end].To)}
	}
	l.free = slices.Replace(l.free, first, end, slot)
	return nil
}
