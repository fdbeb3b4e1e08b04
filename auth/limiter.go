package auth

import (
	"context"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/countersign/countersign/internal/bucket"
)

// A Limiter paces attempts. Clients that share a provider's limit should share one;
// for replicas see package redisstore.
type Limiter interface {
	// Reserve books cost tokens and returns how long to wait before using them.
	// If that is longer than maxWait, it books nothing. An error stops the attempt before it is sent.
	Reserve(ctx context.Context, cost int, maxWait time.Duration) (time.Duration, error)
}

// NewLimiter returns a Limiter for one process that allows at most limit tokens in any window,
// a twelfth of them at once.
func NewLimiter(limit int, window time.Duration) (Limiter, error) {
	burst, interval, err := bucket.Size(limit, window)
	if err != nil {
		return nil, err
	}
	return &memoryLimiter{bucket: rate.NewLimiter(rate.Every(interval), burst)}, nil
}

type memoryLimiter struct {
	mu     sync.Mutex // so that a booking can be undone whole
	bucket *rate.Limiter
}

func (l *memoryLimiter) Reserve(_ context.Context, cost int, maxWait time.Duration) (time.Duration, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	now, burst := time.Now(), l.bucket.Burst()
	var booked []*rate.Reservation
	var wait time.Duration
	for ; cost > 0; cost -= burst { // the bucket takes no more than its burst at a time
		r := l.bucket.ReserveN(now, min(cost, burst))
		booked, wait = append(booked, r), r.DelayFrom(now)
	}
	if wait > maxWait {
		for _, r := range slices.Backward(booked) {
			r.CancelAt(now)
		}
	}
	return wait, nil
}
