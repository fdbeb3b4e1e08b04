package auth

import (
	"math/rand/v2"
	"net/http"
	"sync/atomic"
	"time"
)

// allowances counts what a call has used of each kind of further attempt.
type allowances struct {
	retries     int
	unprocessed int // repeats of what HTTP/2 left unprocessed
	stale       int // repeats after a reused connection closed
	reclocked   bool
	renewed     bool
}

// mostFreeRetries bounds the attempts that follow at once and count as no retry, for each of their two causes.
const mostFreeRetries = 5

// plan decides whether and when another attempt follows a failed one.
func (c *call) plan(e *evidence, rule *rule) {
	repeatable := c.op.repeatable()
	if c.Err() != nil || rule.proof == unclear && !repeatable {
		return
	}
	switch rule.remedy {
	case none:
	case mend:
		// A 403 can also be a rule that the write broke part of the way through.
		c.again = (repeatable || e.status != http.StatusForbidden) && c.mendCredentials(e)
	case atOnce:
		if c.again = c.spendFreeRetry(rule.proof); !c.again {
			c.spendRetry()
		}
	case backOff:
		if !e.failure.Final {
			c.spendRetry()
		}
	}
	if c.again && rule.remedy != mend && !isRead(e.clone.Method) {
		c.wait = max(c.wait, e.untilNewSignature())
	}
}

// spendFreeRetry allows a few attempts that cost no retry and no wait, since their cause is not the provider failing.
func (c *call) spendFreeRetry(last proof) bool {
	if last == noEffect {
		c.spent.unprocessed++
		return c.spent.unprocessed <= mostFreeRetries
	}
	// The connection may have been dead all along, or this very request may kill each one that it is sent down.
	most := min(mostFreeRetries, 2*min(c.doer.policy.Retries, mostFreeRetries))
	if c.spent.stale++; c.spent.stale == most {
		// A whole pool can go stale at once, so the attempts that are left get new connections.
		if pool, ok := c.doer.transport.next.(interface{ CloseIdleConnections() }); ok {
			pool.CloseIdleConnections()
		}
	}
	return c.spent.stale <= most
}

func (c *call) spendRetry() {
	policy, err := &c.doer.policy, c.err
	wait := err.RetryAfter + policy.backoff(c.spent.retries)
	switch {
	case c.spent.retries >= policy.Retries:
	case err.RetryAfter > policy.MaxWait:
		err.notes = append(err.notes, "that is longer than the longest wait, "+policy.MaxWait.String())
	case wait >= timeLeft(c):
		err.notes = append(err.notes, "a wait of "+wait.Round(time.Millisecond).String()+" would pass the deadline")
	case !c.doer.budget.spend():
		err.notes = append(err.notes, "the retry budget is spent")
	default:
		c.spent.retries++
		c.again, c.wait = true, wait
	}
}

// mendCredentials corrects the clock or renews the token, once each, and reports whether it did.
// If not, it notes what is left to check.
func (c *call) mendCredentials(e *evidence) bool {
	off, dated := e.clockError()
	if off != 0 {
		c.doer.skew.Store(int64(e.offset + off))
		if !c.spent.reclocked {
			c.spent.reclocked = true
			return true
		}
	}
	if e.status != http.StatusUnauthorized {
		return false
	}
	if renew := c.doer.config.Renew; renew != nil && !c.spent.renewed && renew(&e.clone) {
		c.spent.renewed = true
		return true
	}
	note := "check the API key, the secret and the base URL's path"
	switch {
	case e.signer == nil: // the editor may have signed by other means, or not at all
		note = "check the credentials and the clock, and that the API secret is set if a signature is required"
	case off != 0:
		note = "the provider's clock is " + off.Round(time.Second).String() + " from ours, even after a correction"
	case dated:
		note = "the clocks agree, so " + note
	}
	c.err.notes = append(c.err.notes, note)
	return false
}

func (p *Policy) backoff(retries int) time.Duration {
	ceiling := p.MinBackoff
	for ; retries > 0 && ceiling <= p.MaxBackoff/2; retries-- {
		ceiling *= 2
	}
	if retries > 0 {
		ceiling = p.MaxBackoff
	}
	return ceiling/2 + rand.N(ceiling/2+1)
}

// A budget stops retry storms: each retry takes a token and each success puts one back.
type budget struct {
	size  int64
	spent atomic.Int64
}

func (b *budget) spend() bool {
	for {
		if spent := b.spent.Load(); spent >= b.size {
			return false
		} else if b.spent.CompareAndSwap(spent, spent+1) {
			return true
		}
	}
}

func (b *budget) refund() {
	for {
		if spent := b.spent.Load(); spent == 0 || b.spent.CompareAndSwap(spent, spent-1) {
			return
		}
	}
}
