package auth

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"sync"
	"time"
)

// A pacer is a Doer's limiter, and the pause that the provider has asked of all its calls. Nil paces nothing.
type pacer struct {
	limiter  Limiter
	adaptive AdaptiveLimiter // the same, if it can share a pause with other clients

	mu    sync.Mutex
	until time.Time
}

// errandTimeout bounds what a limiter is told after the fact, which must not keep the caller waiting.
const errandTimeout = 250 * time.Millisecond

func newPacer(limiter Limiter) *pacer {
	if limiter == nil {
		return nil
	}
	p := &pacer{limiter: limiter}
	p.adaptive, _ = limiter.(AdaptiveLimiter)
	return p
}

// heed starts a pause if a reply asks for one: with a 429, or by saying that nothing is left of the limit.
func (p *pacer) heed(ctx context.Context, reply *Reply, status int, d *Doer) {
	if p == nil || status != http.StatusTooManyRequests && !limitSpent(reply.Header) {
		return
	}
	const longest = time.Hour // after which one request finds out whether the pause still stands
	pause := min(retryAfter(reply.Header, true, d.serverTime(reply.Header)), longest)
	if pause <= 0 {
		return
	}
	p.mu.Lock()
	if until := time.Now().Add(pause); until.After(p.until) {
		p.until = until
	}
	p.mu.Unlock()
	if p.adaptive != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), min(errandTimeout, max(timeLeft(ctx), errandTimeout/10)))
		defer cancel()
		_, _ = p.adaptive.Hold(ctx, pause) // if this fails, the other clients learn of the pause from their own 429
	}
}

func (p *pacer) ownPause() time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.until.IsZero() {
		return 0
	}
	return max(0, time.Until(p.until))
}

// pause returns how long the pause still lasts, whichever client was told of it.
func (p *pacer) pause(ctx context.Context) (shared time.Duration, err error) {
	if p.adaptive != nil {
		shared, err = p.adaptive.Hold(ctx, 0)
	}
	return max(shared, p.ownPause()), err
}

var errNoTurn = errors.New("no turn")

// wait returns when an attempt may be sent. It fails with errNoTurn, and the wait that it would have
// taken, if that would pass the deadline or if the provider's pause is longer than longestPause.
func (p *pacer) wait(ctx context.Context, cost int, longestPause time.Duration) (time.Duration, error) {
	for pause := p.ownPause(); ; {
		left := timeLeft(ctx)
		if pause > min(left, longestPause) {
			return pause, errNoTurn
		}
		// A long wait is booked only when it is known to be a queue, and not a pause.
		wait, err := p.limiter.Reserve(ctx, cost, min(left, longestPause))
		if err == nil && wait > longestPause && wait <= left {
			if pause, err = p.pause(ctx); pause > longestPause {
				return pause, errNoTurn
			} else if err == nil {
				wait, err = p.limiter.Reserve(ctx, cost, left)
			}
		}
		switch wait = max(wait, pause); {
		case err != nil:
			return 0, fmt.Errorf("asking the rate limiter: %w", err)
		case wait <= 0:
			return 0, nil
		case wait > left:
			return wait, errNoTurn
		}
		select {
		case <-ctx.Done():
			p.refund(ctx, cost)
			return 0, ctx.Err()
		case <-time.After(wait):
		}
		// A pause may have begun meanwhile.
		if pause, err = p.pause(ctx); err != nil {
			return 0, fmt.Errorf("asking the rate limiter: %w", err)
		} else if pause <= 0 {
			return 0, nil
		}
	}
}

func (p *pacer) refund(ctx context.Context, cost int) {
	if p.adaptive != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), errandTimeout)
		defer cancel()
		_ = p.adaptive.Refund(ctx, cost) // if this fails, the tokens are merely spent
	}
}

// waitTurn waits for the call's next attempt. With an error it returns the wait that was too long, if that is the cause.
func (c *call) waitTurn() (time.Duration, error) {
	if c.doer.pacer == nil || c.Err() != nil {
		return 0, c.Err()
	}
	wait, err := c.doer.pacer.wait(c.Context, max(1, c.op.Cost), c.doer.policy.MaxWait)
	if errors.Is(err, errNoTurn) {
		err = errors.New("the client's own limit, or a pause that the provider asked for, allows no attempt in time")
		if c.doubt != thisCall { // see admitDoubt
			err = fmt.Errorf("%w: %w", ErrRateLimited, err)
		}
	}
	return wait, err
}

func timeLeft(ctx context.Context) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return time.Until(deadline)
	}
	return math.MaxInt64
}
